package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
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
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Stops joints that run on plain goals, and sees from fresh readings that they stand. */
final class Halting {
  // Within the 2 s for which a swap waits.
  private static final double PATIENCE_SECONDS = 1.8;

  private final Robot robot;
  private final List<Servo> moving = new ArrayList<>();
  private final List<Servo> slowing = new ArrayList<>();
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

  /** It does not wait. {@link #done} sees to the rest. */
  void stopWheel(Servo servo, Mode mode) {
    moving.add(servo);
    // Only a stop, which a timeout brings, makes a joint hold its position.
    boolean holds = mode != Mode.VELOCITY && servo.joint().mechanism().holdsOnStop();
    orders.add(servo.command(holds ? stop(mode) : Map.of(mode.key() + "_raw", 0)));
    if (mode == Mode.VELOCITY) {
      slowing.add(servo);
    }
  }

  private static Map<String, Object> stop(Mode mode) {
    return Map.of(mode.key() + "_raw", 0, StepCommand.TIMEOUT, 1);
  }

  /** A goal of 0 runs down the wheel's ramp, where a stop brakes at once. */
  private void brakeIfRamped(Servo servo) {
    Optional<String> ramp =
        servo.model().flatMap(model -> model.register(Role.ACCELERATION)).map(Register::name);
    boolean ramped;
    try {
      ramped =
          ramp.isPresent()
              && !Map.of(ramp.get(), 0L)
                  .equals(robot.read(Map.of(servo.name(), List.of(ramp.get()))).get(servo.name()));
    } catch (TendonException e) {
      ramped = true;
    }
    boolean taken = servo.state().map(ServoState::goal).filter(goal -> goal.raw() != 0).isPresent();
    if (ramped && !taken) {
      orders.add(servo.command(stop(Mode.VELOCITY)));
    }
  }

  /** A joint whose course is cancelled stops where it is. This waits for the joint's bus. */
  void stopJoint(Servo servo) {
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
      slowing.forEach(this::brakeIfRamped);
      slowing.clear();
    }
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
