package dev.tendon.motion.internal.play;

import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Servo;
import dev.tendon.motion.internal.curve.Knot;
import java.util.OptionalDouble;

/**
 * A joint as a motion finds it, in seconds and in degrees or millimetres.
 *
 * @param restsAt where it is held; empty while it moves
 */
public record MotionJoint(
    String name,
    JointType type,
    Knot start,
    OptionalDouble restsAt,
    double topSpeedDegS,
    double pulseDeg) {

  public static JointType typeOf(Servo servo) {
    return servo.joint().mechanism().type();
  }

  /** How far the joint goes for one pulse of its servo. */
  public static double pulseOf(Servo servo) {
    return servo.joint().mechanism().travelPerRev() / servo.model().orElseThrow().pulsesPerRev();
  }
}
