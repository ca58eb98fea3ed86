package dev.tendon.devices.internal.joint;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;

/**
 * Converts between a servo's raw values and its joint's physical ones, and gives the joint's limits
 * in raw values. Immutable.
 */
public final class Transmission {
  public static final double RPM_PER_RAD_S = 30 / Math.PI;

  private final Model model;
  private final JointSettings joint;
  private final int turns;
  private final int sign;
  private final double zeroDeg;
  private final double rpmPerUnit;
  private final double amperesPerUnit;
  private final long lowestPosition;
  private final long highestPosition;
  private final long speedLimit;

  /** {@code turns} are whole turns that the joint has made and the servo has not counted. */
  public Transmission(Model model, JointSettings joint, int turns) {
    this.model = model;
    this.joint = joint;
    this.turns = turns;
    sign = joint.reverse() ? -1 : 1;
    zeroDeg = joint.offsetDeg() + 360.0 * turns;
    rpmPerUnit = model.rpmPerVelocityUnit();
    amperesPerUnit = model.maPerCurrentUnit().orElse(Double.NaN) / 1000;
    lowestPosition = Math.min(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    highestPosition = Math.max(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    speedLimit = Math.max(1, (long) (joint.maxVelocityRpm() / rpmPerUnit + 1e-6));
  }

  public JointSettings joint() {
    return joint;
  }

  public int turns() {
    return turns;
  }

  public Transmission withTurns(int others) {
    return others == turns ? this : new Transmission(model, joint, others);
  }

  /** Whether a name and an angle mean the same in both. Limits and line numbers may differ. */
  public boolean sameJointAs(Transmission other) {
    return joint.name().equals(other.joint.name())
        && sign == other.sign
        && joint.offsetDeg() == other.joint.offsetDeg();
  }

  /** -1 for a reversed joint, else 1. */
  public int sign() {
    return sign;
  }

  public long positionRaw(double degrees) {
    return (long)
        (model.centerPosition() + nearest(sign * (degrees - zeroDeg) / 360 * model.pulsesPerRev()));
  }

  public double degrees(long raw) {
    return zeroDeg + sign * ((double) raw - model.centerPosition()) * 360 / model.pulsesPerRev();
  }

  /** The raw size of a speed. One within the joint's limit is never rounded to beyond it. */
  public long speedRaw(double rpm) {
    long raw = (long) nearest(Math.abs(rpm) / rpmPerUnit);
    return Math.abs(rpm) <= joint.maxVelocityRpm() * (1 + 1e-9)
        ? Math.min(raw, speedLimit)
        : Math.max(raw, speedLimit + 1);
  }

  public double rpm(long raw) {
    return raw * rpmPerUnit;
  }

  public double pulsesPerSecond(long rawSpeed) {
    return rpm(rawSpeed) * model.pulsesPerRev() / 60;
  }

  public boolean hasCurrentUnit() {
    return !Double.isNaN(amperesPerUnit);
  }

  /** The raw size of a current. */
  public long currentRaw(double amperes) {
    return (long) nearest(Math.abs(amperes) / amperes(1));
  }

  public double amperes(long raw) {
    if (!hasCurrentUnit()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED, model.name() + " has no unit of current; leave that out");
    }
    return raw * amperesPerUnit;
  }

  /** Gives a raw size the direction in which the servo sees a value of the joint. */
  public long directed(double physical, long size) {
    return (physical < 0 ? -size : size) * sign;
  }

  public long accelerationRaw(double rpmPerSecond) {
    return (long) nearest(rpmPerSecond / rpmPerSecond(1));
  }

  public double rpmPerSecond(long raw) {
    return raw * model.revPerMin2PerAccelerationUnit() / 60;
  }

  public boolean limitsPosition() {
    return Double.isFinite(joint.minDeg()) || Double.isFinite(joint.maxDeg());
  }

  /** The lower of the joint's two angle limits, as the servo counts. */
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
  public long speedLimit() {
    return speedLimit;
  }

  // A tie goes towards zero: half a turn of an H54 is 250,961.5 pulses, and its limit is 250,961.
  private static double nearest(double value) {
    return Math.signum(value) * Math.ceil(Math.abs(value) - 0.5);
  }
}
