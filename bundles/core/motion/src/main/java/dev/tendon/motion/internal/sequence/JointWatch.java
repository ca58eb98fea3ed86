package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Mover;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One joint of a sequence between its steps. No course holds it then, since the end of a course
 * would take a gripper's goal away, so what happens to it is told from its state.
 */
final class JointWatch {
  // In degrees or millimetres.
  private static final double BRAKING_DISTANCE = 5;

  final String name;
  final Servo servo;
  private final Robot robot;
  private final JointSettings settings;
  private final long restarts;
  private ServoState expected;
  private Optional<LastStop> lastStop;
  // Whether the goal in force is one of the sequence's.
  private boolean driven;
  // Set from a command's own timeout until the joint stands. Its goal changes meanwhile.
  private @Nullable Standstill timedOut;

  JointWatch(Robot robot, String name) {
    this.robot = robot;
    this.name = name;
    servo = robot.servo(name);
    settings = servo.joint();
    restarts = restarts();
    expected = Activity.reading(servo);
    lastStop = servo.lastStop();
  }

  private long restarts() {
    return servo.counters().getOrDefault("restarts", 0L);
  }

  /** A step's command has gone out, and left the joint in this state, or offline. */
  void commanded(StepCommand command, @Nullable ServoState state) {
    expected = state == null ? expected : state;
    if (command.goalKey().isPresent()) {
      driven = true;
      timedOut = null;
    }
  }

  /** A step's motion has brought the joint to this target. */
  void arrived(double target) {
    ServoState state = Activity.reading(servo);
    if (state.goal() != null && Math.abs(state.goal().value() - target) > Standstill.noise(servo)) {
      driven = false;
      throw newerGoal();
    }
    if (state.goal() != null) {
      expected = state;
    }
    driven = true;
    timedOut = null;
  }

  /** Returns its reading, or throws if anything but the sequence has acted on the joint. */
  ServoState requireUndisturbed() {
    Optional<LastStop> stop = servo.lastStop();
    if (!stop.equals(lastStop) && stop.isPresent()) {
      if (!stop.get().cause().equals("timeout")) {
        throw stopped(stop.get());
      }
      lastStop = stop;
      timedOut = new Standstill(servo);
    }
    Servo present = robot.servo(name);
    ServoState state = Activity.reading(present);
    if (!sameJoint(present.joint())) {
      throw new TendonException(
          ErrorCode.CANCELLED, name + "'s zero, direction or mechanism changed in tendon.yaml");
    }
    if (state.owner() != null) {
      throw new TendonException(
          ErrorCode.SUPERSEDED, name + ": a newer motion or a controller took over");
    }
    if (timedOut != null && (keepsGoal(state) || isStopping(state))) {
      if (!timedOut.reached(state)) {
        return state;
      }
      timedOut = null;
      expected = state.torque() ? state : expected;
    }
    if (expected.torque() && !state.torque()) {
      throw torqueLost(state);
    }
    if (!keepsGoal(state)) {
      throw newerGoal();
    }
    return state;
  }

  /**
   * Whether its goal is one that a stop writes. A stop that changes the mode drops torque for that.
   */
  private static boolean isStopping(ServoState state) {
    double off = Standstill.offGoal(state);
    return state.goal() == null
        || (Double.isFinite(off) ? off <= BRAKING_DISTANCE : state.goal().raw() == 0);
  }

  private boolean sameJoint(JointSettings present) {
    return present.reverse() == settings.reverse()
        && present.offsetDeg() == settings.offsetDeg()
        && present.mechanism().type() == settings.mechanism().type()
        && present.mechanism().travelPerRev() == settings.mechanism().travelPerRev();
  }

  private boolean keepsGoal(ServoState state) {
    return state.mode() == expected.mode() && Objects.equals(state.goal(), expected.goal());
  }

  private TendonException stopped(LastStop stop) {
    ErrorCode code =
        switch (stop.cause()) {
          case "limit" -> ErrorCode.OUT_OF_RANGE;
          case "offline" -> ErrorCode.OFFLINE;
          case "restarted", "goal_lost" -> ErrorCode.SERVO_ERROR;
          case "not_ready" -> ErrorCode.NOT_READY;
          default -> ErrorCode.STOPPED;
        };
    return new TendonException(code, name + " was stopped: " + stop.message());
  }

  private TendonException torqueLost(ServoState state) {
    String fault = restarts() != restarts ? "a restart" : String.join(", ", state.errors());
    return fault.isEmpty()
        ? new TendonException(ErrorCode.TORQUE_OFF, name + ": its torque went off")
        : new TendonException(ErrorCode.SERVO_ERROR, name + " lost its torque through " + fault);
  }

  private TendonException newerGoal() {
    return new TendonException(ErrorCode.SUPERSEDED, name + ": a newer command took over");
  }

  /** Whether an earlier step has sent it to this target, and it stands short of that. */
  boolean pressesTowards(double target) {
    ServoState state = Activity.reading(servo);
    return driven
        && state.goal() != null
        && Math.abs(state.goal().value() - target) <= MotionJoint.pulseOf(servo)
        && Standstill.offGoal(state) > Standstill.noise(servo)
        && Mover.speed(servo, state) == 0;
  }

  /** Whether a goal of the sequence may still be in force. */
  boolean isDriven() {
    Optional<LastStop> stop = servo.lastStop();
    // Any other stop has been heard, and has an answer of its own.
    boolean stopped =
        !stop.equals(lastStop) && stop.filter(it -> !it.cause().equals("offline")).isPresent();
    return driven
        && !stopped
        && servo.state().filter(state -> state.owner() != null || !keepsGoal(state)).isEmpty();
  }

  /**
   * Stops it if the sequence has set it turning. At an early end, so is one that runs down its
   * ramp.
   */
  void haltIfTurning(Halting halting, boolean early) {
    Mode mode = expected.mode();
    ServoState.Goal goal = expected.goal();
    if (mode != null && !mode.holdsPosition() && goal != null && isDriven()) {
      boolean coasts = servo.state().filter(state -> Mover.speed(servo, state) != 0).isPresent();
      if (goal.raw() != 0 || (early && coasts)) {
        halting.stop(servo);
      }
    }
  }
}
