package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Table;
import dev.tendon.devices.internal.servo.Units;
import java.util.stream.Collectors;

/** Checks a whole command against the state that its own torque and mode keys will bring about. */
public final class CommandRules {
  private CommandRules() {}

  /** Throws unless the command may run. It touches nothing, so any thread may ask. */
  public static void check(Command command, MotionGate gate, long ticket) {
    Drive drive = command.drive();
    requireUnchanged(drive, command.units());
    long lateMs = System.currentTimeMillis() - Math.max(0, command.expiresAtMs());
    if (lateMs > 0) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "the command expired "
              + lateMs
              + " ms ago; expires_at_ms is Unix time in milliseconds, so check both clocks");
    }
    Role goalRole = command.goalRole();
    if (goalRole != null) {
      gate.admit(ticket, goalRole, command.goal());
    }
    if (command.mode() != null) {
      drive.requireReadable();
    }
    if (command.changesMode() && !command.torqueOff()) {
      MotionRules.requireTorqueOff(drive, "a change of mode");
    }
    if (command.torqueOn() && !(drive.readable() && drive.torque())) {
      drive.requireReadable();
      MotionRules.checkTorqueOn(drive, modeAfter(command));
    }
    if (goalRole != null) {
      checkGoal(command, goalRole);
    }
    checkCaps(command);
  }

  // The very objects that the command was converted with must still be in use.
  @SuppressWarnings("ReferenceEquality")
  static void requireUnchanged(Drive drive, Units units) {
    if (drive.device().requireDrive() != drive || drive.units() != units) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          drive.name() + "'s model or settings changed while the command waited; send it again");
    }
  }

  private static Mode modeAfter(Command command) {
    command.drive().requireReadable();
    return command.mode() != null ? command.mode() : MotionRules.requireMode(command.drive());
  }

  private static void checkGoal(Command command, Role goalRole) {
    Drive drive = command.drive();
    Mode mode = modeAfter(command);
    if (Table.goalOf(mode) != goalRole) {
      String kind = goalRole.key().substring("goal_".length());
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          drive.name()
              + " is in "
              + mode.key()
              + " mode, which takes no "
              + kind
              + " goal; with torque off, send mode "
              + kind
              + " first");
    }
    if (command.torqueOff() || !(command.torqueOn() || drive.torque())) {
      throw MotionRules.torqueOff(drive);
    }
    MotionRules.checkGoal(drive, mode, command.goal());
  }

  private static void checkCaps(Command command) {
    Drive drive = command.drive();
    if (command.speedCap() != Caps.UNSET) {
      Mode mode = modeAfter(command);
      if (!mode.holdsPosition()) {
        throw new TendonException(
            ErrorCode.WRONG_MODE,
            "max_velocity caps position moves, and "
                + drive.name()
                + " is in "
                + mode.key()
                + " mode; leave it out, or change the mode");
      }
      if (!drive.timeBasedProfile()) {
        MotionRules.checkSpeed(drive, "the speed cap", command.speedCap());
      }
    }
    if (command.currentCap() != Caps.UNSET) {
      Mode mode = modeAfter(command);
      if (!drive.table().capsCurrentIn(mode)) {
        throw new TendonException(
            ErrorCode.WRONG_MODE,
            drive.name()
                + " cannot cap its current in "
                + mode.key()
                + " mode; it can in: "
                + drive.table().model().currentCapModes().stream()
                    .sorted()
                    .map(Mode::key)
                    .collect(Collectors.joining(", ")));
      }
      MotionRules.checkCurrent(drive, "the current cap", command.currentCap());
    }
    if (command.ramp() != Caps.UNSET) {
      drive.requireReadable();
      MotionRules.checkRamp(drive, command.ramp());
    }
  }
}
