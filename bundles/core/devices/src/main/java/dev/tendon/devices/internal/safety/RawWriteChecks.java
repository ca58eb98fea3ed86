package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Register.Bound;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.command.RawWrite;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.tables.Addressing;
import dev.tendon.tables.LimitPair;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;

/**
 * Checks raw values against their registers' access and range, and against the same motion rules as
 * commands.
 */
@Enforces({Rule.OUT_OF_RANGE_IS_REFUSED, Rule.MAINTENANCE_STRANDS_NO_SERVO})
final class RawWriteChecks {
  private final RegisterReader reader;
  private final Limiter limiter;

  RawWriteChecks(RegisterReader reader, Limiter limiter) {
    this.reader = reader;
    this.limiter = limiter;
  }

  /** What can be told from the table alone. */
  static void checkFixed(Actuator actuator, Register register, long value) {
    if (!register.writable()) {
      throw new TendonException(
          ErrorCode.READ_ONLY, register.name() + " is read-only; leave it out");
    }
    checkRange(actuator, register, value, register.min().value(), register.max().value());
  }

  void check(RawWrite write, Permit permit) throws IOException {
    Actuator actuator = write.actuator();
    for (Map.Entry<Register, Long> entry : write.reached().entrySet()) {
      Register register = entry.getKey();
      checkFixed(actuator, register, entry.getValue());
      if (register.eeprom() && !(write.sets(Role.TORQUE_ENABLE, 0) && actuator.readable())) {
        TorqueSequence.requireTorqueOff(
            actuator, "writing " + register.name() + ", which is in EEPROM,");
      }
      if (actuator.registers().isGoal(register)
          || actuator.registers().is(register, Role.SPEED_CAP)) {
        actuator.requireReadable();
      }
    }
    if (!Halts.isHalt(actuator, write.reached())
        && !write.reached().keySet().stream()
            .allMatch(
                register ->
                    register.eeprom() && !actuator.registers().is(register, Role.OPERATING_MODE))) {
      ReadyCheck.requireOwnId(actuator);
    }
    checkReachability(write);
    TwinCheck.checkRawWrite(write);
    Long modeValue = write.valueOf(Role.OPERATING_MODE);
    if (modeValue != null && actuator.registers().mode(modeValue) == null) {
      throw GoalLimits.outOfRange(
          actuator,
          "operating mode "
              + modeValue
              + " does not exist; choose from "
              + new TreeSet<>(actuator.model().modes().values()));
    }
    checkLimitPairs(write);
    checkMotion(write, permit);
    for (Map.Entry<Register, Long> entry : write.reached().entrySet()) {
      Register register = entry.getKey();
      // Position limits count in position mode alone.
      if (!actuator.registers().is(register, Role.GOAL_POSITION)
          || write.modeAfter() == Mode.POSITION) {
        checkRange(
            actuator,
            register,
            entry.getValue(),
            live(write, register.min()),
            live(write, register.max()));
      }
    }
  }

  // These would put the servo out of reach, or out of reach of a stop.
  private static void checkReachability(RawWrite write) {
    Actuator actuator = write.actuator();
    refuseChange(
        write, Role.ID, "use set_id, which checks that the ID is free and follows the servo");
    refuseChange(write, Role.BAUD_RATE, "use set_baud, which moves the port too");
    refuseChange(
        write,
        Role.PROTOCOL_TYPE,
        "Tendon speaks only Protocol 2.0, so use ROBOTIS's program after release");
    if (write.sets(Role.STATUS_RETURN_LEVEL, 0) && actuator.readable() && torqueAfter(write)) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          "at status_return_level 0 "
              + actuator.name()
              + " cannot be read, nor stopped in position mode; switch torque off first");
    }
    Long secondary = write.valueOf(Role.SECONDARY_ID);
    if (secondary != null && secondary <= Addressing.HIGHEST_ID) {
      refuseChange(
          write,
          Role.SECONDARY_ID,
          "it would obey another servo's commands unchecked; command both in one message on the set topic");
    }
  }

  private static void refuseChange(RawWrite write, Role role, String cure) {
    Long value = write.valueOf(role);
    if (value != null && value != write.actuator().get(role)) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          write.actuator().registers().get(role).name()
              + " is not changed by a plain write; "
              + cure);
    }
  }

  /** Only pairs that the write touches, so that one which is crossed already hinders nothing. */
  private void checkLimitPairs(RawWrite write) throws IOException {
    for (LimitPair pair : LimitPair.of(write.actuator().model())) {
      if (write.reached().containsKey(pair.min()) || write.reached().containsKey(pair.max())) {
        Optional<String> objection =
            pair.objection(after(write, pair.min()), after(write, pair.max()));
        if (objection.isPresent()) {
          throw GoalLimits.outOfRange(write.actuator(), objection.get());
        }
      }
    }
  }

  private static boolean torqueAfter(RawWrite write) {
    return write.sets(Role.TORQUE_ENABLE, 1)
        || (write.actuator().torque() && !write.sets(Role.TORQUE_ENABLE, 0));
  }

  private void checkMotion(RawWrite write, Permit permit) {
    Actuator actuator = write.actuator();
    boolean writesGoals = write.reached().keySet().stream().anyMatch(actuator.registers()::isGoal);
    if (!writesGoals && !write.switchesOn() && write.valueOf(Role.SPEED_CAP) == null) {
      return;
    }
    actuator.requireReadable();
    Mode mode = write.newMode() != null ? write.newMode() : GoalLimits.requireMode(actuator);
    Long goal = write.valueOf(RegisterMap.goalOf(mode));
    if ((goal != null || write.switchesOn())
        && write.reached().keySet().stream()
            .anyMatch(
                r ->
                    r.eeprom()
                        && !actuator.registers().is(r, Role.OPERATING_MODE)
                        && actuator.registers().bearsOnChecks(r))) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "limits and offsets decide whether a goal or torque on is safe; write them first, on their own");
    }
    if (write.switchesOn()) {
      GoalLimits.checkTorqueOn(actuator, mode);
      TwinCheck.require(actuator, mode);
    }
    if (writesGoals && actuator.goalsSwitchTorqueOn() && !torqueAfter(write)) {
      throw GoalLimits.torqueOff(actuator);
    }
    if (goal != null) {
      limiter.admit(actuator, permit, mode, goal, Double.NaN);
      if (mode.holdsPosition() && TimedProfile.waypoint(actuator, goal, write.ramp()) != goal) {
        throw GoalLimits.outOfRange(
            actuator,
            "within its speed cap that move outlasts the longest time-based profile; send it with set, which splits it");
      }
    }
    checkCaps(write, mode);
  }

  private static void checkCaps(RawWrite write, Mode mode) {
    Actuator actuator = write.actuator();
    for (Role role : List.of(Role.GOAL_VELOCITY, Role.GOAL_CURRENT)) {
      Long cap = write.valueOf(role);
      if (cap != null && cap < 0 && role != RegisterMap.goalOf(mode)) {
        throw GoalLimits.outOfRange(
            actuator,
            actuator.registers().get(role).name()
                + " is no goal in "
                + mode.key()
                + " mode, and a cap must be 0 or more");
      }
    }
    Long speed = write.valueOf(Role.SPEED_CAP);
    if (speed != null
        && mode.holdsPosition()
        && actuator.transmission().limitsSpeed()
        && !actuator.timeBasedProfile()) {
      GoalLimits.checkSpeed(
          actuator,
          speed == 0 ? "a speed cap of 0, which means none," : "the speed cap",
          speed == 0 ? Long.MAX_VALUE : speed);
    }
  }

  private long live(RawWrite write, Bound bound) throws IOException {
    Actuator actuator = write.actuator();
    if (bound.register() == null || !actuator.readable()) {
      return bound.value();
    }
    long value = after(write, actuator.registers().named(bound.register()));
    return bound.negated() ? -value : value;
  }

  /** The value that a register has once the write is done. */
  private long after(RawWrite write, Register register) throws IOException {
    Long value = write.reached().get(register);
    if (value != null) {
      return value;
    }
    write.actuator().requireReadable();
    return register.decode(reader.fetch(write.actuator().device(), Span.of(register)).data(), 0);
  }

  private static void checkRange(
      Actuator actuator, Register register, long value, long min, long max) {
    if (value < min || value > max) {
      throw GoalLimits.outOfRange(
          actuator, register.name() + " must be from " + min + " to " + max + ", not " + value);
    }
  }
}
