package dev.tendon.devices.internal.soak;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.ServoState;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One simulated servo of a run, with the checks that watch it. */
final class WatchedServo {
  private static final int TIME_BASED_PROFILE = 4;
  private static final int TORQUE_ON_BY_GOAL = 8;

  final String name;
  final SimBus bus;
  final SimServo sim;
  final Datasheet datasheet;
  final ReadingCheck readings;
  final MotionCheck motion;
  final LimitCheck limits;
  final ProfileCheck profile;
  final WriteCheck writes;
  final HoldCheck hold;
  private final Conditions conditions;
  private JointSettings joint;
  private @Nullable WatchedServo twin;
  private @Nullable TwinWatch twinWatch;
  private long restartedAt = Long.MIN_VALUE;
  private double destination;
  private double cruiseRpm;
  private boolean cutOff;
  private long cutOffAt;
  private long cutOffUntil = Long.MAX_VALUE;

  WatchedServo(
      SimBus bus,
      SimServo sim,
      Datasheet datasheet,
      JointSettings joint,
      Conditions conditions,
      Findings findings) {
    name = joint.name();
    this.bus = bus;
    this.sim = sim;
    this.datasheet = datasheet;
    this.joint = joint;
    this.conditions = conditions;
    readings = new ReadingCheck(sim, datasheet, joint, findings);
    motion = new MotionCheck(this, conditions, findings);
    limits = new LimitCheck(this, conditions, findings);
    profile = new ProfileCheck(this, conditions, findings);
    writes = new WriteCheck(this, conditions, findings);
    hold = new HoldCheck(this, conditions, findings);
  }

  void pairWith(WatchedServo other, TwinWatch watch) {
    twin = other;
    twinWatch = watch;
  }

  boolean isShadow() {
    return joint.mechanism().shadowOf() != null;
  }

  /** The motors of its joint, the shadow last. */
  List<WatchedServo> motors() {
    return twin == null ? List.of(this) : isShadow() ? List.of(twin, this) : List.of(this, twin);
  }

  /** How far its shaft is ahead of its twin's, in its joint's direction. */
  double gapToTwinDeg() {
    return twinWatch == null ? 0 : twinWatch.gapDeg();
  }

  /** In degrees, or in millimetres. */
  double travelPerRev() {
    return joint.mechanism().travelPerRev();
  }

  boolean linear() {
    return joint.mechanism().type() == JointType.LINEAR;
  }

  /** The joint's rpm, or millimetres a second, at a speed of the shaft. */
  double jointSpeed(double shaftRpm) {
    return shaftRpm * travelPerRev() / (linear() ? 60 : 360);
  }

  /** Radians or metres for a position of the joint. */
  double toSi(double position) {
    return linear() ? position / 1000 : Math.toRadians(position);
  }

  boolean restartedSince(long nanos) {
    return restartedAt >= nanos;
  }

  JointSettings joint() {
    return joint;
  }

  void setLimits(double minDeg, double maxDeg, double rpm, int line) {
    joint =
        new JointSettings(
            name,
            joint.bus(),
            joint.id(),
            joint.reverse(),
            joint.offsetDeg(),
            minDeg,
            maxDeg,
            rpm,
            line,
            line,
            joint.setup(),
            joint.mechanism());
    limits.limitsChanged();
  }

  /** Such a joint is never given a homing offset or reversed, so its shaft tells its angle. */
  boolean hasAngleLimits() {
    return Double.isFinite(joint.maxDeg());
  }

  int sign() {
    return joint.reverse() ? -1 : 1;
  }

  /** The joint's angle at a position of the shaft, whatever turns the servo has forgotten. */
  double angleAt(double shaft) {
    return joint.offsetDeg()
        + sign() * datasheet.degrees(shaft - datasheet.center()) * travelPerRev() / 360;
  }

  double angle() {
    return angleAt(sim.shaftPosition());
  }

  Mode mode() {
    return Datasheet.mode(sim.get("operating_mode"));
  }

  boolean setsEffort() {
    return mode() == Mode.CURRENT || mode() == Mode.PWM;
  }

  boolean torque() {
    return sim.get("torque_enable") == 1;
  }

  /** The last fraction of a pulse, which no servo can measure, is no motion. */
  boolean moving() {
    return sim.shaftRpm() != 0 && Math.abs(destination - sim.shaftPosition()) > 1;
  }

  /** Where the shaft will come to rest; infinite if it runs on. */
  double destination() {
    return destination;
  }

  /** The speed that the shaft aims for on its way. */
  double cruiseRpm() {
    return cruiseRpm;
  }

  void steered(double from, double to, double pulsesPerSecond) {
    boolean faster = datasheet.rpm(pulsesPerSecond) > cruiseRpm;
    destination = to;
    cruiseRpm = datasheet.rpm(pulsesPerSecond);
    readings.sample();
    motion.steered(from, faster);
  }

  void restarted() {
    restartedAt = conditions.now();
    readings.sample();
    motion.restarted();
    limits.restarted();
    profile.restarted();
    writes.restarted();
  }

  boolean watchdogTripped() {
    return sim.has(Role.BUS_WATCHDOG) && (byte) sim.get(Role.BUS_WATCHDOG) < 0;
  }

  long ramp() {
    return sim.get(datasheet.rampRegister());
  }

  boolean timeBased() {
    return driveMode(TIME_BASED_PROFILE);
  }

  boolean goalsSwitchTorqueOn() {
    return driveMode(TORQUE_ON_BY_GOAL);
  }

  private boolean driveMode(int bit) {
    return !datasheet.originalPro() && (sim.get("drive_mode") & bit) != 0;
  }

  /** Whether it has been silent or unplugged all the while. */
  boolean cutOffSince(long nanos) {
    return cutOff && cutOffAt < nanos;
  }

  void setCutOff(boolean off) {
    cutOffAt = cutOff ? cutOffAt : conditions.now();
    cutOff = off;
    if (off) {
      lostTouch();
    }
  }

  /** It is out of the node's reach until a frame holds it again. */
  void lostTouch() {
    cutOffUntil = Long.MAX_VALUE;
  }

  /** Whether the node could reach it over a clean line all the while. */
  boolean inReachSince(long nanos) {
    return cutOffUntil < nanos && conditions.lineCleanSince(nanos);
  }

  /** A frame holds it. */
  void heard(ServoState state, boolean ready) {
    if (!cutOff) {
      cutOffUntil = Math.min(cutOffUntil, conditions.now());
      if (state.torque()) {
        writes.seenUnderTorque();
      }
      motion.check();
      limits.check(state, ready);
      profile.check();
      hold.check();
      if (twinWatch != null) {
        twinWatch.check();
      }
    }
  }
}
