package dev.tendon.api.control;

import java.util.List;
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

  /** The joints that it drives. It is asked at each start. */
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

  /** A joint, and what the controller's goals for it set. */
  record Claim(String joint, Quantity quantity) {}
}
