package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;

/** Converts between a servo's raw values and its joint's physical ones. Immutable. */
public final class Units {
  private final Model model;
  private final JointSettings joint;
  private final int sign;
  private final long lowestPosition;
  private final long highestPosition;
  private final long topSpeed;

  public Units(Model model, JointSettings joint) {
    this.model = model;
    this.joint = joint;
    this.sign = joint.reverse() ? -1 : 1;
    lowestPosition = Math.min(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    highestPosition = Math.max(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    topSpeed = Math.max(1, (long) (joint.maxVelocityRpm() / model.rpmPerVelocityUnit() + 1e-6));
  }

  public JointSettings joint() {
    return joint;
  }

  /** -1 for a reversed joint, else 1. */
  public int sign() {
    return sign;
  }

  public long positionRaw(double degrees) {
    return (long)
        (model.centerPosition()
            + nearest(sign * (degrees - joint.offsetDeg()) / 360 * model.pulsesPerRev()));
  }

  public double degrees(long raw) {
    return joint.offsetDeg()
        + sign * ((double) raw - model.centerPosition()) * 360 / model.pulsesPerRev();
  }

  /** The raw size of a speed. One within the joint's limit is never rounded to beyond it. */
  public long speedRaw(double rpm) {
    long raw = (long) nearest(Math.abs(rpm) / model.rpmPerVelocityUnit());
    return Math.abs(rpm) <= joint.maxVelocityRpm() * (1 + 1e-9)
        ? Math.min(raw, topSpeed)
        : Math.max(raw, topSpeed + 1);
  }

  public double rpm(long raw) {
    return raw * model.rpmPerVelocityUnit();
  }

  /** The raw size of a current. */
  public long currentRaw(double amperes) {
    return (long) nearest(Math.abs(amperes) / amperes(1));
  }

  public double amperes(long raw) {
    return raw
        * model
            .maPerCurrentUnit()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.UNSUPPORTED,
                        model.name() + " has no unit of current; leave that out"))
        / 1000;
  }

  public long accelerationRaw(double rpmPerSecond) {
    return (long) nearest(rpmPerSecond / rpmPerSecond(1));
  }

  public double rpmPerSecond(long raw) {
    return raw * model.revPerMin2PerAccelerationUnit() / 60;
  }

  /** The joint's lower limit in the servo's own terms. */
  public long lowestPosition() {
    return lowestPosition;
  }

  public long highestPosition() {
    return highestPosition;
  }

  public boolean limitsSpeed() {
    return Double.isFinite(joint.maxVelocityRpm());
  }

  /** The joint's speed limit, raw; huge if there is none. */
  public long topSpeed() {
    return topSpeed;
  }

  // A tie goes towards zero: half a turn of an H54 is 250,961.5 pulses, and its limit is 250,961.
  private static double nearest(double value) {
    return Math.signum(value) * Math.ceil(Math.abs(value) - 0.5);
  }
}
