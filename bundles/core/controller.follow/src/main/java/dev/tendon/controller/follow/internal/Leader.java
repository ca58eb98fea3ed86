package dev.tendon.controller.follow.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.control.Joint;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.wire.Identity;
import java.util.Optional;

/** A joint that is read and not claimed, for as long as its positions mean what they meant. */
final class Leader {
  // How far it may have moved while its servo restarted, in turns.
  private static final double NEAR_WHOLE_TURNS = 0.125;

  private final Servo servo;
  private final Joint joint;
  private final Identity identity;
  private final JointSettings settings;
  private final double turn;
  private double last = Double.NaN;

  /** Throws if it cannot lead. */
  Leader(Servo servo, Joint joint) {
    this.servo = servo;
    this.joint = joint;
    identity = servo.identity();
    settings = servo.joint();
    turn = settings.mechanism().type().toSi(settings.mechanism().travelPerRev());
    position();
  }

  /** Throws if the reading cannot be followed, which ends the controller. */
  double position() {
    // Read before the checks, so that it is no newer than what they have seen.
    double position = joint.position();
    if (Double.isNaN(position)) {
      throw servo.online()
          ? failure(ErrorCode.UNSUPPORTED, "cannot be read; see that a descriptor fits it")
          : failure(ErrorCode.OFFLINE, "is offline; check its power and cable");
    }
    if (!isSameJoint(servo.joint()) || !identity.equals(servo.identity())) {
      throw failure(
          ErrorCode.CANCELLED,
          "was replaced, or its name, zero, direction or gearing changed; start the controller again");
    }
    double turns = Math.abs(position - last) / turn;
    if (turns > 0.5 && Math.abs(turns - Math.rint(turns)) < NEAR_WHOLE_TURNS) {
      throw failure(
          ErrorCode.NOT_READY,
          "jumped by a whole turn, as after a restart; check its position, and start the controller again");
    }
    Optional<String> notReady = servo.whyNotReady();
    if (notReady.isPresent()) {
      throw failure(ErrorCode.NOT_READY, "is not ready: " + notReady.get());
    }
    last = position;
    return position;
  }

  /** As its servo measures it; 0 if it does not. */
  double speed() {
    double velocity = joint.velocity();
    return Double.isNaN(velocity) ? 0 : Math.abs(velocity);
  }

  private boolean isSameJoint(JointSettings now) {
    return now.name().equals(settings.name())
        && now.reverse() == settings.reverse()
        && now.offsetDeg() == settings.offsetDeg()
        && now.mechanism().type() == settings.mechanism().type()
        && now.mechanism().travelPerRev() == settings.mechanism().travelPerRev();
  }

  private TendonException failure(ErrorCode code, String what) {
    return new TendonException(code, "the leader " + settings.name() + " " + what);
  }
}
