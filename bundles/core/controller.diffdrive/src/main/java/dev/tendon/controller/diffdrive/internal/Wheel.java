package dev.tendon.controller.diffdrive.internal;

import dev.tendon.api.control.Joint;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Servo;

/** A wheel as its rim moves, in metres. */
final class Wheel {
  private final Joint joint;
  private final double radius;
  private final double pulse;
  // The angle after which the servo's position counter comes round.
  private final double counterSpan;
  private double lastAngle;

  Wheel(Joint joint, Servo servo, double radius) {
    this.joint = joint;
    this.radius = radius;
    Model model = servo.model().orElseThrow();
    pulse = Math.toRadians(servo.joint().mechanism().travelPerRev()) / model.pulsesPerRev();
    counterSpan =
        Math.scalb(pulse, Byte.SIZE * model.register(Role.PRESENT_POSITION).orElseThrow().size());
    lastAngle = joint.position();
  }

  /** How far it has rolled since the last call. */
  double rolled() {
    double angle = joint.position();
    double turned = Math.IEEEremainder(angle - lastAngle, counterSpan);
    lastAngle = Double.isNaN(angle) ? lastAngle : angle;
    return Double.isNaN(turned) ? 0 : turned * radius;
  }

  double rimSpeed() {
    return joint.velocity() * radius;
  }

  /** The fastest that it may roll in the direction of {@code speed}; 0 at the end of its travel. */
  double topRimSpeed(double speed) {
    boolean atEnd =
        speed > 0
            ? lastAngle + pulse >= joint.maxPosition()
            : lastAngle - pulse <= joint.minPosition();
    return atEnd ? 0 : topSpeed() * radius;
  }

  /** In radians a second, and never rounded to beyond its limit. */
  double goalFor(double rimSpeed) {
    double top = topSpeed();
    return Math.max(-top, Math.min(top, rimSpeed / radius));
  }

  private double topSpeed() {
    double top = joint.maxVelocity();
    return Double.isNaN(top) ? 0 : top;
  }
}
