package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts routes from where the joints are, or from where a running motion has them. */
public final class Mover {
  // Below this speed of the servo a velocity reading is noise: one unit of an X servo is 0.229 rpm.
  private static final double STANDSTILL_RPM = 0.5;
  // Leaves room to blend from a joint that cruises at its cap.
  private static final double FASTEST_START = 0.98;
  private static final double NEAR_GOAL_DEG = 1;
  // The owner of a joint that follows a course. Any other is a controller.
  private static final String MOTION = "motion";

  private final Activities activities;

  public Mover(Activities activities) {
    this.activities = activities;
  }

  /**
   * Starts a motion, or throws with nothing moved. One call at a time. {@code lastCheck} runs just
   * before the motion is handed over.
   */
  public Motion start(
      Robot robot,
      Route route,
      Tolerances tolerances,
      String name,
      Runnable lastCheck,
      Progress progress) {
    List<MotionJoint> joints =
        route.servos.stream().map(servo -> joint(robot.servo(servo))).toList();
    List<Tracking> trackings =
        joints.stream().map(joint -> new Tracking(joint, tolerances)).toList();
    List<Curve> curves = new ArrayList<>(route.checkedCurves(joints));
    // A running motion has gone on while those were worked out.
    for (int i = 0; i < curves.size(); i++) {
      Curve planned = curves.get(i);
      curves.set(i, commanded(robot.servo(route.servos.get(i))).map(planned::from).orElse(planned));
    }
    lastCheck.run();
    Motion motion = new Motion(robot, new Plan(route.servos, curves), name, trackings, progress);
    overlapping(route.servos).filter(Motion.class::isInstance).forEach(Movement::supersede);
    return activities.add(motion);
  }

  /** Ends all that an earlier request moves with any of the joints of this newer motion. */
  public void prefer(Motion newer) {
    overlapping(newer.servos).filter(older -> !older.equals(newer)).forEach(Movement::supersede);
  }

  public Stream<Movement> overlapping(List<String> joints) {
    return activities
        .running(Movement.class)
        .filter(other -> !Collections.disjoint(other.servos, joints));
  }

  /** Where a path that is planned now begins for this joint. */
  public double origin(Servo servo) {
    ServoState state = Activity.reading(servo);
    requireReady(servo);
    return commanded(servo).map(Knot::positionDeg).orElseGet(() -> heldAt(state));
  }

  // A loaded joint stands a little off its goal, and would sink if a path began at its position.
  private static double heldAt(ServoState state) {
    ServoState.Goal goal = state.goal();
    Mode mode = state.mode();
    return goal != null
            && mode != null
            && mode.holdsPosition()
            && Math.abs(goal.value() - state.positionDeg()) <= NEAR_GOAL_DEG
        ? goal.value()
        : state.positionDeg();
  }

  /** The joint's speed in degrees or millimetres a second, and 0 where the reading is noise. */
  public static double speed(Servo servo, ServoState state) {
    double speed =
        MotionJoint.typeOf(servo).perSecond(Objects.requireNonNullElse(state.velocityRpm(), 0.0));
    double noise = STANDSTILL_RPM / 60 * servo.joint().mechanism().travelPerRev();
    return Math.abs(speed) < noise ? 0 : speed;
  }

  private MotionJoint joint(Servo servo) {
    String name = servo.name();
    ServoState state = Activity.reading(servo);
    requireAvailable(servo, state);
    requirePositionMode(name, state.mode());
    JointType type = MotionJoint.typeOf(servo);
    double top = type.perSecond(servo.topSpeedRpm());
    double speed = speed(servo, state);
    Optional<Knot> commanded = commanded(servo);
    return new MotionJoint(
        name,
        type,
        commanded.orElse(
            new Knot(
                0,
                state.positionDeg(),
                Math.copySign(Math.min(Math.abs(speed), FASTEST_START * top), speed))),
        commanded.isEmpty() && speed == 0
            ? OptionalDouble.of(heldAt(state))
            : OptionalDouble.empty(),
        top,
        MotionJoint.pulseOf(servo));
  }

  public static void requirePositionMode(String joint, @Nullable Mode mode) {
    if (mode == null || !mode.holdsPosition()) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          joint
              + " is not in a position mode; send it torque false, then mode position and torque true");
    }
  }

  private static void requireReady(Servo servo) {
    String name = servo.name();
    Optional<String> notReady = servo.whyNotReady();
    if (notReady.isPresent()) {
      String why = notReady.get();
      throw new TendonException(
          ErrorCode.NOT_READY, why.startsWith(name) ? why : name + " is not ready: " + why);
    }
  }

  /** Checked first: a plan from such a joint's angle or mode would fail for a misleading reason. */
  public static void requireAvailable(Servo servo, ServoState state) {
    String name = servo.name();
    requireReady(servo);
    if (state.owner() != null && !state.owner().equals(MOTION)) {
      throw new TendonException(
          ErrorCode.BUSY,
          "the controller %s has %s; send stop_controller first".formatted(state.owner(), name));
    }
  }

  private Optional<Knot> commanded(Servo servo) {
    // A course that a stop or a goal has ended is not done until its joints stand.
    if (servo.state().filter(state -> MOTION.equals(state.owner())).isEmpty()) {
      return Optional.empty();
    }
    return activities
        .running(Motion.class)
        .flatMap(motion -> motion.commanded(servo.name()).stream())
        .findFirst()
        .map(now -> new Knot(0, now.positionDeg(), now.velocityDegS()));
  }
}
