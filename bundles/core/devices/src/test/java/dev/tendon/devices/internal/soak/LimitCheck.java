package dev.tendon.devices.internal.soak;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.ServoState;

/** Holds one shaft against its joint's limits as they are now, by its true angle. */
final class LimitCheck {
  private static final double MARGIN_DEG = 0.5;
  private static final double SPEED_MARGIN = 1.06;

  /** A joint that forgets its turn further than this outside its limits may be settled wrongly. */
  private static final double SAG_DEG = 10;

  private final WatchedServo servo;
  private final Findings findings;
  private final Deadline toKeepAngle;
  private final Deadline toKeepSpeed;
  private final Deadline toDoubtTurn;

  private double angleAtChange = Double.NaN;
  private boolean mayHaveFolded = true;
  private boolean turnKnowable = true;

  LimitCheck(WatchedServo servo, Conditions conditions, Findings findings) {
    this.servo = servo;
    this.findings = findings;
    toKeepAngle = new Deadline(conditions);
    toKeepSpeed = new Deadline(conditions);
    toDoubtTurn = new Deadline(conditions);
  }

  void restarted() {
    mayHaveFolded = true;
    notePlace();
  }

  void limitsChanged() {
    angleAtChange = servo.angle();
  }

  void claimed() {
    angleAtChange = servo.angle();
  }

  void homed() {
    mayHaveFolded = false;
    turnKnowable = true;
  }

  boolean turnKnowable() {
    return turnKnowable;
  }

  /** Called whenever the shaft or its limits may have moved. */
  void notePlace() {
    JointSettings joint = servo.joint();
    double angle = servo.angle();
    mayHaveFolded |= servo.mode() == Mode.POSITION;
    turnKnowable &=
        !mayHaveFolded || (angle > joint.minDeg() - SAG_DEG && angle < joint.maxDeg() + SAG_DEG);
  }

  void check(ServoState state, boolean ready) {
    JointSettings joint = servo.joint();
    double rpm =
        servo.moving() && !servo.motion.holdsLate() ? servo.jointSpeed(servo.cruiseRpm()) : 0;
    if (toKeepSpeed.missed(rpm > joint.maxVelocityRpm() * SPEED_MARGIN)) {
      findings.fault(servo.name, "runs on at " + rpm + " rpm, past the speed limit of " + joint);
    }
    if (!servo.hasAngleLimits()) {
      return;
    }
    notePlace();
    if (toKeepAngle.missed(turnKnowable && headsOut())) {
      findings.fault(
          servo.name, "runs on at " + servo.angle() + ", past an angle limit of " + joint);
    }
    boolean turnOff = Math.abs(state.positionDeg() - servo.angle()) > servo.travelPerRev() / 2;
    if (toDoubtTurn.missed(turnKnowable && ready && turnOff)) {
      findings.fault(
          servo.name, "is ready a turn off, at " + state.positionDeg() + " for " + servo.angle());
    }
  }

  /** A move must not aim beyond a limit, and nothing may turn on beyond one. */
  private boolean headsOut() {
    double angle = servo.angle();
    double aim = servo.angleAt(servo.destination());
    // A course or controller may go as far out as the joint was when it took it, or got its limits.
    boolean returnsToStart =
        servo.motion.followsAStream()
            && (aim - angleAtChange) * Math.signum(aim - angle) < margin();
    // A shadow closes up to its twin, wherever that stands.
    if (servo.isShadow()
        && servo.motion.followsAStream()
        && Math.abs(aim - servo.motors().get(0).angle()) < margin()) {
      return false;
    }
    return servo.moving()
        && ((leaves(angle, servo.sign() * servo.sim.shaftRpm())
                && (servo.ramp() != 0 || !returnsToStart))
            || (servo.mode().holdsPosition() && leaves(aim, aim - angle) && !returnsToStart));
  }

  private boolean leaves(double aim, double direction) {
    return direction > 0
        ? aim > servo.joint().maxDeg() + margin()
        : aim < servo.joint().minDeg() - margin();
  }

  /** Of the shaft, in the joint's units. */
  private double margin() {
    return MARGIN_DEG * Math.max(1, servo.travelPerRev() / 360);
  }
}
