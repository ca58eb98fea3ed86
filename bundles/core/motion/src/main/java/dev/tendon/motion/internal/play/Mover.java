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
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;

/** Starts routes from where the joints are, or from where a running motion has them. */
public final class Mover {
  // Below this a velocity reading is noise: one unit of an X servo is 0.229 rpm.
  private static final double STANDSTILL_RPM = 0.5;
  // Leaves room to blend from a joint that cruises at its cap.
  private static final double FASTEST_START = 0.98;

  private final Activities activities;
  private final LongSupplier nanoClock;

  public Mover(Activities activities, LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
    this.activities = activities;
  }

  /**
   * Returns the answer to come, or throws with nothing moved. One call at a time. {@code permit}
   * has the last word before the motion is handed over.
   */
  public CompletableFuture<Object> start(
      Robot robot, Route route, double toleranceDeg, Runnable permit, Progress progress) {
    List<MotionJoint> joints = route.servos.stream().map(name -> joint(robot.servo(name))).toList();
    List<Tracking> trackings =
        joints.stream().map(joint -> new Tracking(joint, toleranceDeg)).toList();
    List<Curve> curves = new ArrayList<>(route.checkedCurves(joints));
    // A running motion has gone on while those were worked out.
    for (int i = 0; i < curves.size(); i++) {
      curves.set(i, commanded(route.servos.get(i)).map(curves.get(i)::from).orElse(curves.get(i)));
    }
    permit.run();
    return activities.add(
        new Motion(
            robot,
            new Plan(route.servos, curves),
            route.recordingName(),
            trackings,
            progress,
            nanoClock));
  }

  private MotionJoint joint(Servo servo) {
    String name = servo.name();
    ServoState state = Activity.reading(servo);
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
        commanded(name).orElse(new Knot(0, state.positionDeg(), Math.copySign(speed, rpm)));
    return new MotionJoint(name, start, top, 360.0 / servo.model().orElseThrow().pulsesPerRev());
  }

  private Optional<Knot> commanded(String servo) {
    return activities
        .running(Motion.class)
        .flatMap(motion -> motion.commanded(servo).stream())
        .findFirst()
        .map(now -> new Knot(0, now.positionDeg(), now.velocityDegS()));
  }
}
