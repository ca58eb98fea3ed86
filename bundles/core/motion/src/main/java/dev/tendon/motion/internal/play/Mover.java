package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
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

/** Starts routes from where the joints are, or from where a running motion has them. */
public final class Mover {
  // Below this a velocity reading is noise: one unit of an X servo is 0.229 rpm.
  private static final double STANDSTILL_RPM = 0.5;
  // Leaves room to blend from a joint that cruises at its cap.
  private static final double FASTEST_START = 0.98;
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
      Robot robot, Route route, double toleranceDeg, Runnable lastCheck, Progress progress) {
    List<MotionJoint> joints = route.servos.stream().map(name -> joint(robot.servo(name))).toList();
    List<Tracking> trackings =
        joints.stream().map(joint -> new Tracking(joint, toleranceDeg)).toList();
    List<Curve> curves = new ArrayList<>(route.checkedCurves(joints));
    // A running motion has gone on while those were worked out.
    for (int i = 0; i < curves.size(); i++) {
      Curve planned = curves.get(i);
      curves.set(i, commanded(robot.servo(route.servos.get(i))).map(planned::from).orElse(planned));
    }
    lastCheck.run();
    Motion motion =
        new Motion(
            robot, new Plan(route.servos, curves), route.recordingName(), trackings, progress);
    activities
        .running(Motion.class)
        .filter(older -> !Collections.disjoint(older.servos, route.servos))
        .forEach(Motion::supersede);
    return activities.add(motion);
  }

  private MotionJoint joint(Servo servo) {
    String name = servo.name();
    ServoState state = Activity.reading(servo);
    requireAvailable(servo, state);
    Mode mode = state.mode();
    if (mode == null || !mode.holdsPosition()) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          name
              + " is not in a position mode; send it torque false, then mode position and torque true");
    }
    double top = servo.topSpeedRpm() * MotionJoint.DEG_S_PER_RPM;
    double rpm = Objects.requireNonNullElse(state.velocityRpm(), 0.0);
    double speed =
        Math.abs(rpm) < STANDSTILL_RPM
            ? 0
            : Math.min(Math.abs(rpm) * MotionJoint.DEG_S_PER_RPM, FASTEST_START * top);
    Knot start =
        commanded(servo).orElse(new Knot(0, state.positionDeg(), Math.copySign(speed, rpm)));
    return new MotionJoint(name, start, top, 360.0 / servo.model().orElseThrow().pulsesPerRev());
  }

  /** Checked first: a plan from such a joint's angle or mode would fail for a misleading reason. */
  private static void requireAvailable(Servo servo, ServoState state) {
    String name = servo.name();
    Optional<String> notReady = servo.whyNotReady();
    if (notReady.isPresent()) {
      String why = notReady.get();
      throw new TendonException(
          ErrorCode.NOT_READY, why.startsWith(name) ? why : name + " is not ready: " + why);
    }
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
