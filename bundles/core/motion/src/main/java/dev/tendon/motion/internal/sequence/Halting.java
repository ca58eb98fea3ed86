package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.play.Mover;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Stops joints that run on plain goals, and sees from fresh readings that they stand. */
final class Halting {
  // Within the 2 s for which a swap waits.
  private static final double PATIENCE_SECONDS = 1.8;

  private final Robot robot;
  private final List<Servo> moving = new ArrayList<>();

  private final List<CompletableFuture<Void>> orders = new ArrayList<>();
  private final Map<String, Long> lastReadings = new HashMap<>();
  private final double startSeconds;

  private record Hold(List<String> servos, double position) implements Course {
    @Override
    public double durationSeconds() {
      return 0;
    }

    @Override
    public double positionDeg(int joint, double seconds) {
      return position;
    }
  }

  Halting(Robot robot, double seconds) {
    this.robot = robot;
    startSeconds = seconds;
  }

  /** Stops a joint that no motion has. It does not wait; {@link #done} sees to the rest. */
  void stop(Servo servo) {
    moving.add(servo);
    orders.add(robot.stopJoint(servo.name(), "its sequence has ended"));
  }

  /** Takes a joint from whatever motion has it, and stops it. This waits for the joint's bus. */
  void takeAndStop(Servo servo) {
    moving.add(servo);
    try {
      Following hold =
          robot.follow(new Hold(List.of(servo.name()), Activity.reading(servo).positionDeg()));
      hold.cancel();
      orders.add(hold.done());
    } catch (TendonException e) {
      // What refuses a course, such as a stop, has stopped the joint. Its readings will tell.
    }
  }

  boolean isEmpty() {
    return moving.isEmpty();
  }

  /** Whether they all stand. It throws once that is not to be had. */
  boolean done(double seconds) {

    if (orders.stream().allMatch(CompletableFuture::isDone)) {
      moving.removeIf(this::stands);
    }
    if (moving.isEmpty() || seconds - startSeconds < PATIENCE_SECONDS) {
      return moving.isEmpty();
    }
    boolean silent = moving.stream().anyMatch(servo -> servo.state().isEmpty());
    throw new TendonException(
        silent ? ErrorCode.OFFLINE : ErrorCode.TIMEOUT,
        "%s %s; send stop, or cut the power"
            .formatted(
                String.join(", ", moving.stream().map(Servo::name).toList()),
                silent ? "cannot be reached, and may still be moving" : "may still be moving"));
  }

  private boolean stands(Servo servo) {
    ServoState state = servo.state().orElse(null);
    if (state == null) {
      return false;
    }
    // The first reading may be from before the stop.
    Long first = lastReadings.putIfAbsent(servo.name(), state.timeMs());
    boolean wheel = state.mode() != null && !state.mode().holdsPosition();
    return first != null
        && first != state.timeMs()
        && (!state.torque()
            || state.owner() != null
            || (Mover.speed(servo, state) == 0
                && (!wheel || state.goal() == null || state.goal().raw() == 0)));
  }
}
