package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Table;
import org.jspecify.annotations.Nullable;

/** Works out what the cap registers must hold, so that caps stay until they are changed. */
final class CapKeeper {
  private CapKeeper() {}

  /** Whether a role's register is a cap or the ramp in this mode. */
  static boolean isCap(Drive drive, Role role, Mode mode) {
    return drive.table().has(role)
        && (role == Role.SPEED_CAP
            ? mode.holdsPosition()
            : role == Role.ACCELERATION
                || (role == Role.GOAL_CURRENT && drive.table().capsCurrentIn(mode)));
  }

  /** The speed cap that goes with a position goal: the one asked for, within the joint's limit. */
  static long speedCap(Drive drive, long ramp) {
    long asked = drive.caps().get(Role.SPEED_CAP);
    long cap = asked == Caps.UNSET ? Math.abs(drive.get(Role.SPEED_CAP)) : asked;
    if (drive.timeBasedProfile()) {
      return cap;
    }
    long ceiling =
        Math.min(
            drive.limit(Role.VELOCITY_LIMIT),
            Math.min(drive.units().topSpeed(), drive.table().get(Role.SPEED_CAP).max().value()));
    // Servos ignore a ramp while the cap is 0.
    if (cap == 0 && (ramp > 0 || drive.units().limitsSpeed())) {
      return ceiling;
    }
    return Math.min(cap, ceiling);
  }

  /** Takes the servo's own caps as asked for, before a mode change loses them. */
  static void remember(Drive drive) {
    Mode mode = drive.mode();
    for (Role role : Caps.ROLES) {
      if (mode != null && isCap(drive, role, mode) && drive.caps().get(role) == Caps.UNSET) {
        drive.caps().set(role, Math.abs(drive.get(role)));
      }
    }
  }

  /** Notes the caps among raw values that were written. */
  static void noteWritten(Drive drive, Register register, long value) {
    Mode mode = drive.mode();
    for (Role role : Caps.ROLES) {
      if (mode != null && drive.table().is(register, role) && isCap(drive, role, mode)) {
        drive.caps().set(role, value);
      }
    }
  }

  /**
   * The speed cap and the ramp have changed from speeds to times, or back, so the old figures mean
   * nothing.
   */
  static void forgetProfile(Drive drive) {
    drive.caps().set(Role.SPEED_CAP, Caps.UNSET);
    drive.caps().set(Role.ACCELERATION, Caps.UNSET);
  }

  /** Puts back the caps that were asked for and that the servo has lost. */
  static void restore(Drive drive, Mode mode, Writes writes) {
    for (Role role : Caps.ROLES) {
      long asked = drive.caps().get(role);
      if (asked != Caps.UNSET && isCap(drive, role, mode)) {
        Role limit =
            role == Role.SPEED_CAP
                ? Role.VELOCITY_LIMIT
                : role == Role.GOAL_CURRENT ? Role.CURRENT_LIMIT : Role.ACCELERATION_LIMIT;
        writes.change(
            drive, role, drive.timeBasedProfile() ? asked : Math.min(asked, drive.limit(limit)));
      }
    }
    drive.intent().setRampLifted(false);
  }

  /**
   * The goal of the mode that was left would act as a cap in the new one: lifts it, where no cap
   * was asked for.
   */
  static void liftOldGoal(Drive drive, @Nullable Mode left, Mode mode, Writes writes) {
    Table table = drive.table();
    if (left == Mode.VELOCITY && table.model().has(Feature.GOAL_VELOCITY_CAPS_POSITION)) {
      if (!table.is(table.get(Role.GOAL_VELOCITY), Role.SPEED_CAP)) {
        writes.change(drive, Role.GOAL_VELOCITY, drive.limit(Role.VELOCITY_LIMIT));
      } else if (!mode.holdsPosition() || drive.caps().get(Role.SPEED_CAP) == Caps.UNSET) {
        writes.change(drive, Role.GOAL_VELOCITY, 0);
      }
    } else if (left == Mode.CURRENT
        && table.capsCurrentIn(mode)
        && drive.caps().get(Role.GOAL_CURRENT) == Caps.UNSET) {
      writes.change(drive, Role.GOAL_CURRENT, noCurrentCap(drive));
    } else if (left == Mode.PWM) {
      writes.change(drive, Role.GOAL_PWM, drive.limit(Role.PWM_LIMIT));
    }
  }

  /** The value that leaves the current capped by its limit alone. */
  static long noCurrentCap(Drive drive) {
    return drive.table().model().has(Feature.ZERO_CURRENT_CAP_IS_LIMIT)
        ? 0
        : drive.limit(Role.CURRENT_LIMIT);
  }
}
