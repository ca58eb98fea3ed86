package dev.tendon.api.motion;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Register one as a service to add a way to move, as {@code move_tool} is. It is offered as an
 * operation and as a step of a sequence. The planner gives the path; the node times it, checks it
 * against the limits, plays it and answers as for {@code move}.
 */
@ConsumerType
public interface Planner {
  /** The name of the operation and of the step. */
  String name();

  /** One line for help texts. */
  String summary();

  /** The keys of its arguments. Those of every motion, such as {@code duration_s}, are added. */
  List<String> keys();

  /**
   * Works out a path, and moves nothing.
   *
   * @param arguments those of its {@link #keys} that were given
   * @param start where a joint will be when the path begins, in degrees or millimetres. It throws
   *     if that is not known
   * @throws dev.tendon.api.TendonException to refuse
   */
  JointPath plan(Map<String, Object> arguments, ToDoubleFunction<String> start);
}
