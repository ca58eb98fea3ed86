package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Register.Bound;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * Checks raw values against their registers' access and range, and against the same motion rules as
 * commands.
 */
final class RawWriteRules {
  private final RegisterReader reader;
  private final MotionGate gate;

  RawWriteRules(RegisterReader reader, MotionGate gate) {
    this.reader = reader;
    this.gate = gate;
  }

  /** What can be told from the table alone. */
  static void checkFixed(Drive drive, Register register, long value) {
    if (!register.writable()) {
      throw new TendonException(
          ErrorCode.READ_ONLY, register.name() + " is read-only; leave it out");
    }
    checkRange(drive, register, value, register.min().value(), register.max().value());
  }

  void check(RawWrite write, long ticket) throws IOException {
    Drive drive = write.drive();
    for (Map.Entry<Register, Long> entry : write.reached().entrySet()) {
      Register register = entry.getKey();
      checkFixed(drive, register, entry.getValue());
      if (register.eeprom() && !(write.sets(Role.TORQUE_ENABLE, 0) && drive.readable())) {
        MotionRules.requireTorqueOff(drive, "writing " + register.name() + ", which is in EEPROM,");
      }
      if (drive.table().isGoal(register) || drive.table().is(register, Role.SPEED_CAP)) {
        drive.requireReadable();
      }
    }
    checkReachability(write);
    Long modeValue = write.valueOf(Role.OPERATING_MODE);
    if (modeValue != null && drive.table().mode(modeValue) == null) {
      throw MotionRules.outOfRange(
          drive,
          "operating mode "
              + modeValue
              + " does not exist; choose from "
              + new TreeSet<>(drive.table().model().modes().values()));
    }
    checkMotion(write, ticket);
    for (Map.Entry<Register, Long> entry : write.reached().entrySet()) {
      Register register = entry.getKey();
      // Position limits count in position mode alone.
      if (!drive.table().is(register, Role.GOAL_POSITION) || write.modeAfter() == Mode.POSITION) {
        checkRange(
            drive,
            register,
            entry.getValue(),
            live(write, register.min()),
            live(write, register.max()));
      }
    }
  }

  // These would put the servo out of reach, or out of reach of a stop.
  private static void checkReachability(RawWrite write) {
    Drive drive = write.drive();
    refuseChange(
        write, Role.ID, "use set_id, which checks that the ID is free and follows the servo");
    refuseChange(write, Role.BAUD_RATE, "use set_baud, which moves the port too");
    refuseChange(
        write,
        Role.PROTOCOL_TYPE,
        "Tendon speaks only Protocol 2.0, so use ROBOTIS's program after release");
    if (write.sets(Role.STATUS_RETURN_LEVEL, 0) && drive.readable() && torqueAfter(write)) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          "at status_return_level 0 "
              + drive.name()
              + " cannot be read, nor stopped in position mode; switch torque off first");
    }
    Long secondary = write.valueOf(Role.SECONDARY_ID);
    if (secondary != null && secondary <= Roster.HIGHEST_ID) {
      refuseChange(
          write,
          Role.SECONDARY_ID,
          "it would obey another servo's commands unchecked; command both in one message on the set topic");
    }
  }

  private static void refuseChange(RawWrite write, Role role, String cure) {
    Long value = write.valueOf(role);
    if (value != null && value != write.drive().get(role)) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          write.drive().table().get(role).name() + " is not changed by a plain write; " + cure);
    }
  }

  private static boolean torqueAfter(RawWrite write) {
    return write.sets(Role.TORQUE_ENABLE, 1)
        || (write.drive().torque() && !write.sets(Role.TORQUE_ENABLE, 0));
  }

  private void checkMotion(RawWrite write, long ticket) {
    Drive drive = write.drive();
    boolean writesGoals = write.reached().keySet().stream().anyMatch(drive.table()::isGoal);
    if (!writesGoals && !write.switchesOn() && write.valueOf(Role.SPEED_CAP) == null) {
      return;
    }
    drive.requireReadable();
    Mode mode = write.newMode() != null ? write.newMode() : MotionRules.requireMode(drive);
    Long goal = write.valueOf(Table.goalOf(mode));
    if ((goal != null || write.switchesOn())
        && write.reached().keySet().stream()
            .anyMatch(
                r ->
                    r.eeprom()
                        && !drive.table().is(r, Role.OPERATING_MODE)
                        && drive.table().hasRole(r))) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "limits and offsets decide whether a goal or torque on is safe; write them first, on their own");
    }
    if (write.switchesOn()) {
      MotionRules.checkTorqueOn(drive, mode);
    }
    if (writesGoals && drive.goalsSwitchTorqueOn() && !torqueAfter(write)) {
      throw MotionRules.torqueOff(drive);
    }
    if (goal != null) {
      gate.admit(ticket, Table.goalOf(mode), goal);
      MotionRules.checkGoal(drive, mode, goal);
    }
    checkCaps(write, mode);
  }

  private static void checkCaps(RawWrite write, Mode mode) {
    Drive drive = write.drive();
    for (Role role : List.of(Role.GOAL_VELOCITY, Role.GOAL_CURRENT)) {
      Long cap = write.valueOf(role);
      if (cap != null && cap < 0 && role != Table.goalOf(mode)) {
        throw MotionRules.outOfRange(
            drive,
            drive.table().get(role).name()
                + " is no goal in "
                + mode.key()
                + " mode, and a cap must be 0 or more");
      }
    }
    Long speed = write.valueOf(Role.SPEED_CAP);
    if (speed != null
        && mode.holdsPosition()
        && drive.units().limitsSpeed()
        && !drive.timeBasedProfile()) {
      MotionRules.checkSpeed(
          drive,
          speed == 0 ? "a speed cap of 0, which means none," : "the speed cap",
          speed == 0 ? Long.MAX_VALUE : speed);
    }
  }

  private long live(RawWrite write, Bound bound) throws IOException {
    Drive drive = write.drive();
    if (bound.register() == null || !drive.readable()) {
      return bound.value();
    }
    Register limit = drive.table().named(bound.register());
    Long value = write.reached().get(limit);
    if (value == null) {
      value = limit.decode(reader.fetch(drive.device(), Span.of(limit)).data(), 0);
    }
    return bound.negated() ? -value : value;
  }

  private static void checkRange(Drive drive, Register register, long value, long min, long max) {
    if (value < min || value > max) {
      throw MotionRules.outOfRange(
          drive, register.name() + " must be from " + min + " to " + max + ", not " + value);
    }
  }
}
