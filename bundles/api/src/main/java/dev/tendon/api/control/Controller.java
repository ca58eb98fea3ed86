package dev.tendon.api.control;

import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Register one as a service, and {@link Controllers#start} can run it inside the bus cycle. None
 * starts by itself.
 *
 * <p>A running controller owns the joints that it claims. It loses them, and they stop, when it
 * throws, overruns its cycle or is withdrawn, and at every stop.
 */
@ConsumerType
public interface Controller {
  /** Up to 64 letters, digits, {@code -} and {@code _}. */
  String name();

  /** The joints that it drives; a group stands for its joints. It is asked at each start. */
  List<Claim> claims();

  /**
   * Called at each start, before the first {@link #update}. It may throw to refuse.
   *
   * @param joints in the order of {@link #claims}
   */
  default void start(List<Joint> joints) {}

  /**
   * Works out the next goals from the newest readings. A bus thread calls it, never two at once, so
   * it must be quick and make no garbage.
   *
   * @param joints in the order of {@link #claims}
   * @param dt the seconds since the last call. Time that the node lost is left out
   * @param goals one for each joint, in the unit of its claim. They arrive as the goals in force,
   *     so a value that differs from the last one given has saturated at a limit
   */
  void update(List<Joint> joints, double dt, double[] goals);

  /**
   * Asked after each update. Once it is true, joints go on to their last position goals, and wheels
   * stop.
   */
  default boolean finished() {
    return false;
  }

  /**
   * The keys of the numbers that {@code controller/<name>/set} takes. It is asked at each start.
   */
  default List<String> inputs() {
    return List.of();
  }

  /**
   * Takes one input. It is called just before an {@link #update}, on that thread and under its
   * rules, so the controller needs no locks. A {@link TendonException} refuses the input, and the
   * run goes on.
   *
   * @param values in the order of {@link #inputs}. Each is finite, or NaN if it was left out
   */
  default void input(double[] values) {}

  /**
   * How long an input holds, by the real clock. When no newer one has come by then, {@link #input}
   * is called once with every value NaN. It is asked at each start.
   */
  default Optional<Duration> inputTimeout() {
    return Optional.empty();
  }

  /** The keys of the numbers on {@code controller/<name>/state}. It is asked at each start. */
  default List<String> outputs() {
    return List.of();
  }

  /**
   * Gives its outputs. It is called just after each {@link #update}, on that thread and under its
   * rules.
   *
   * @param values to fill, in the order of {@link #outputs}. NaN is published as null
   */
  default void output(double[] values) {}

  /** A joint, and what the controller's goals for it set. */
  record Claim(String joint, Quantity quantity) {}
}
