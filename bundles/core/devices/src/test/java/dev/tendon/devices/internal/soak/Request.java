package dev.tendon.devices.internal.soak;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A command, raw write or reboot, and what it allows each of its servos to do.
 *
 * @param halts whether it only takes motion away, and so may be carried out in part
 */
record Request(
    String text,
    Map<WatchedServo, Part> parts,
    boolean halts,
    Supplier<CompletableFuture<Void>> send) {
  /**
   * What it asks of one servo.
   *
   * @param writes the registers that it may change, but for the goal and the speed cap
   * @param capRpm NaN if it leaves the speed cap as it is
   */
  record Part(@Nullable Goal goal, Map<String, Long> writes, double capRpm) {
    Part(@Nullable Goal goal, Map<String, Long> writes) {
      this(goal, writes, Double.NaN);
    }

    /** For the twin of the servo that was named. */
    Part mirrored(Datasheet datasheet) {
      return new Part(goal == null ? null : goal.mirrored(datasheet), writes, capRpm);
    }

    boolean switchesOn() {
      return Long.valueOf(1).equals(writes.get("torque_enable"));
    }
  }

  /** What its answer says of it. */
  enum Result {
    DONE,
    REFUSED,
    /** A stop, or its owner's end, came in between: all but the goal may have been written. */
    OVERTAKEN,
    IN_DOUBT
  }
}
