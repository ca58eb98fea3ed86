package dev.tendon.devices.internal.joint;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Model;
import dev.tendon.joints.JointScale;
import dev.tendon.text.Text;
import java.util.Objects;

/**
 * Converts between a servo's raw values and its joint's physical ones, and gives the joint's limits
 * in raw values. Positions are in degrees and speeds in rpm, or for a linear joint in millimetres
 * and millimetres a second. Immutable.
 */
public final class Transmission {
  private final Model model;
  private final JointSettings joint;
  private final JointType type;
  private final int turns;
  private final int sign;
  private final double travelPerRev;
  private final JointScale scale;
  private final double speedPerRpm;
  private final double speedPerUnit;
  private final double amperesPerUnit;
  private final long lowestPosition;
  private final long highestPosition;
  private final long speedLimit;

  /**
   * {@code turns} are whole turns that the servo has made, in the joint's direction, and not
   * counted.
   */
  public Transmission(Model model, JointSettings joint, int turns) {
    this.model = model;
    this.joint = joint;
    this.turns = turns;
    type = joint.mechanism().type();
    sign = joint.reverse() ? -1 : 1;
    travelPerRev = joint.mechanism().travelPerRev();
    scale = new JointScale(model, joint);
    speedPerRpm = travelPerRev / 60 / type.perSecond(1);
    speedPerUnit = model.rpmPerVelocityUnit() * speedPerRpm;
    amperesPerUnit = model.maPerCurrentUnit().orElse(Double.NaN) / 1000;
    lowestPosition = Math.min(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    highestPosition = Math.max(positionRaw(joint.minDeg()), positionRaw(joint.maxDeg()));
    speedLimit = Math.max(1, (long) (joint.maxVelocityRpm() / speedPerUnit + 1e-6));
  }

  public JointSettings joint() {
    return joint;
  }

  public JointType type() {
    return type;
  }

  /** How far the joint goes in one turn of the servo. */
  public double travelPerRev() {
    return travelPerRev;
  }

  public int turns() {
    return turns;
  }

  public Transmission withTurns(int others) {
    return others == turns ? this : new Transmission(model, joint, others);
  }

  /** Whether a name and a position mean the same in both. Limits and line numbers may differ. */
  public boolean sameJointAs(Transmission other) {
    return joint.name().equals(other.joint.name())
        && sameScale(joint, other.joint)
        && Objects.equals(joint.mechanism().shadowOf(), other.joint.mechanism().shadowOf());
  }

  /** Whether each raw position is the same position of the joint under both. */
  public static boolean sameScale(JointSettings one, JointSettings other) {
    return one.reverse() == other.reverse()
        && one.offsetDeg() == other.offsetDeg()
        && one.mechanism().type() == other.mechanism().type()
        && one.mechanism().travelPerRev() == other.mechanism().travelPerRev();
  }

  /** -1 for a reversed joint, else 1. */
  public int sign() {
    return sign;
  }

  public long positionRaw(double position) {
    return scale.raw(position - travelPerRev * turns);
  }

  public double position(long raw) {
    return scale.position(raw) + travelPerRev * turns;
  }

  /** How far the joint goes while the servo counts up by so many pulses. */
  public double travel(int pulses) {
    return sign * scale.travel(pulses);
  }

  /** The raw size of a speed. One within the joint's limit is never rounded to beyond it. */
  public long speedRaw(double speed) {
    long raw = (long) nearest(Math.abs(speed) / speedPerUnit);
    return Math.abs(speed) <= joint.maxVelocityRpm() * (1 + 1e-9)
        ? Math.min(raw, speedLimit)
        : Math.max(raw, speedLimit + 1);
  }

  public double speed(long raw) {
    return raw * speedPerUnit;
  }

  /** The joint's speed while the servo's shaft makes this many rpm. */
  public double speedAt(double shaftRpm) {
    return shaftRpm * speedPerRpm;
  }

  /** A speed in radians or metres a second. */
  public double speedToSi(double speed) {
    return type.toSi(type.perSecond(speed));
  }

  public double speedFromSi(double speed) {
    return type.fromSi(speed) / type.perSecond(1);
  }

  public double pulsesPerSecond(long rawSpeed) {
    return rawSpeed * model.rpmPerVelocityUnit() * model.pulsesPerRev() / 60;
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

  public long accelerationRaw(double speedPerSecond) {
    return (long) nearest(speedPerSecond / acceleration(1));
  }

  /** In the joint's unit of speed for each second. */
  public double acceleration(long raw) {
    return raw * model.revPerMin2PerAccelerationUnit() / 60 * speedPerRpm;
  }

  public boolean limitsPosition() {
    return Double.isFinite(joint.minDeg()) || Double.isFinite(joint.maxDeg());
  }

  /** Whether a turn of the servo leaves the joint in another place. */
  public boolean geared() {
    return JointScale.isGeared(joint.mechanism());
  }

  /** The lower of the joint's two position limits, as the servo counts. */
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

  /** For messages, as are the next three. */
  public String positionText(double position) {
    return Text.number(position) + " " + type.positionUnit();
  }

  public String speedText(double speed) {
    return Text.number(speed) + " " + type.speedUnit().replace('_', '/');
  }

  /** Where the joint's limits were given. */
  public String limitsSource() {
    return joint.mechanism().urdfJoint() == null ? "tendon.yaml" : "tendon.yaml or its URDF";
  }

  public String speedLimitText() {
    return "max_velocity_" + type.speedUnit() + " in " + limitsSource();
  }

  // A tie goes towards zero, as for positions.
  private static double nearest(double value) {
    return Math.signum(value) * Math.ceil(Math.abs(value) - 0.5);
  }
}
