package dev.tendon.api.config;

import org.jspecify.annotations.Nullable;

/**
 * How a servo drives its joint.
 *
 * @param travelPerRev how far the joint goes in one turn of the servo, in degrees or millimetres
 * @param shadowOf the joint on whose axis this servo is a further motor; else null
 * @param maxLag how far a shadow's position may be from its joint's
 * @param holdsOnStop whether a stop in current or PWM mode makes it hold its position
 * @param urdfJoint the joint of the robot's description that it drives; else null
 */
public record Mechanism(
    JointType type,
    double travelPerRev,
    @Nullable String shadowOf,
    double maxLag,
    boolean holdsOnStop,
    @Nullable String urdfJoint) {

  /** One servo, whose shaft is the joint. */
  public static final Mechanism DIRECT = new Mechanism(JointType.ROTARY, 360, null, 0, false, null);
}
