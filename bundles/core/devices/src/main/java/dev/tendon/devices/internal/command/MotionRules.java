package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Units;
import dev.tendon.text.Text;

/**
 * The limits on goals, caps, torque and mode. Commands and raw writes both pass here. No check
 * makes garbage unless it fails.
 */
public final class MotionRules {
  private MotionRules() {}

  /** The mode that the servo is in, which must be one that its descriptor lists. */
  public static Mode requireMode(Drive drive) {
    Mode mode = drive.mode();
    if (mode == null) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          drive.name()
              + " is in operating mode "
              + drive.get(Role.OPERATING_MODE)
              + ", which its descriptor does not list; set a mode first");
    }
    return mode;
  }

  public static void requireTorqueOff(Drive drive, String action) {
    drive.requireReadable();
    if (drive.torque()) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          drive.name()
              + " has torque on, and "
              + action
              + " needs it off; support its load and send torque false first");
    }
  }

  static TendonException torqueOff(Drive drive) {
    return new TendonException(
        ErrorCode.TORQUE_OFF,
        drive.name() + " has torque off; send torque true first, or with the goal");
  }

  static TendonException timeBased(Drive drive, String what) {
    return new TendonException(
        ErrorCode.UNSUPPORTED,
        drive.name()
            + " has a time-based profile, which cannot keep "
            + what
            + "; clear bit 2 of drive_mode");
  }

  /** Checks the goal of {@code mode} against the servo's limits and the joint's. */
  public static void checkGoal(Drive drive, Mode mode, long goal) {
    Units units = drive.units();
    if (mode.holdsPosition()) {
      checkPosition(drive, mode, goal);
      return;
    }
    if (mode == Mode.VELOCITY) {
      checkSpeed(drive, "the velocity", goal);
    } else if (mode == Mode.CURRENT) {
      checkCurrent(drive, "the current", goal);
    } else if (exceeds(goal, drive.limit(Role.PWM_LIMIT))) {
      throw outOfRange(
          drive,
          "PWM "
              + goal
              + " is beyond its pwm_limit of "
              + drive.get(Role.PWM_LIMIT)
              + "; ask for less");
    }
    if (pushesPastLimit(drive, goal)) {
      throw outOfRange(
          drive,
          "it is at "
              + Text.number(units.degrees(drive.get(Role.PRESENT_POSITION)))
              + " deg, at or past its limit in tendon.yaml; drive it the other way");
    }
  }

  /** Whether a wheel with this goal would go further beyond the joint's angle limits. */
  public static boolean pushesPastLimit(Drive drive, long goal) {
    long position = drive.get(Role.PRESENT_POSITION);
    return goal > 0
        ? position >= drive.units().highestPosition()
        : goal < 0 && position <= drive.units().lowestPosition();
  }

  private static void checkPosition(Drive drive, Mode mode, long goal) {
    Units units = drive.units();
    if (goal < units.lowestPosition() || goal > units.highestPosition()) {
      throw outOfRange(
          drive,
          describe(units, goal)
              + " is outside its limits in tendon.yaml, "
              + Text.number(units.joint().minDeg())
              + " to "
              + Text.number(units.joint().maxDeg())
              + " deg; choose a goal within them");
    }
    if (goal < lowestGoal(drive, mode) || goal > highestGoal(drive, mode)) {
      throw outOfRange(
          drive,
          describe(units, goal)
              + " is outside "
              + describeLimits(drive, mode)
              + "; choose a goal within them"
              + (mode == Mode.POSITION
                  ? ", widen them with set_limits, or use mode extended_position"
                  : ""));
    }
    if (units.limitsSpeed()) {
      drive.table().get(Role.SPEED_CAP);
      if (drive.timeBasedProfile()) {
        throw timeBased(drive, "the max_velocity_rpm of tendon.yaml");
      }
    }
  }

  /** The lowest position that the servo itself accepts as a goal. */
  public static long lowestGoal(Drive drive, Mode mode) {
    return mode == Mode.POSITION
        ? drive.get(Role.MIN_POSITION_LIMIT)
        : -drive.table().model().extendedPositionLimit();
  }

  public static long highestGoal(Drive drive, Mode mode) {
    return mode == Mode.POSITION
        ? drive.get(Role.MAX_POSITION_LIMIT)
        : Math.min(Integer.MAX_VALUE, drive.table().model().extendedPositionLimit());
  }

  /** Checks a velocity goal or a speed cap. */
  static void checkSpeed(Drive drive, String what, long raw) {
    Units units = drive.units();
    if (exceeds(raw, units.topSpeed())) {
      throw outOfRange(
          drive,
          what
              + " is above its max_velocity_rpm in tendon.yaml, "
              + Text.number(units.joint().maxVelocityRpm())
              + " rpm; ask for less");
    }
    long limit = drive.limit(Role.VELOCITY_LIMIT);
    if (exceeds(raw, limit)) {
      throw overLimit(drive, what, Role.VELOCITY_LIMIT, Text.number(units.rpm(limit)) + " rpm");
    }
  }

  /** Checks a current goal or a current cap. */
  static void checkCurrent(Drive drive, String what, long raw) {
    long limit = drive.limit(Role.CURRENT_LIMIT);
    if (exceeds(raw, limit)) {
      throw overLimit(
          drive, what, Role.CURRENT_LIMIT, Text.number(drive.units().amperes(limit)) + " A");
    }
  }

  static void checkRamp(Drive drive, long raw) {
    long limit =
        Math.min(
            drive.limit(Role.ACCELERATION_LIMIT),
            drive.table().get(Role.ACCELERATION).max().value());
    if (raw > limit) {
      throw outOfRange(
          drive,
          "the acceleration is above its limit of "
              + Text.number(drive.units().rpmPerSecond(limit))
              + " rpm/s (raw "
              + limit
              + "); ask for less");
    }
  }

  /** Refuses torque on where the servo could not hold still, or has shut itself down. */
  static void checkTorqueOn(Drive drive, Mode mode) {
    drive.requireReadable();
    long position = Folding.positionUnderTorque(drive, mode);
    if (mode.holdsPosition()
        && (position < lowestGoal(drive, mode) || position > highestGoal(drive, mode))) {
      throw outOfRange(
          drive,
          "it stands at "
              + describe(drive.units(), position)
              + ", outside "
              + describeLimits(drive, mode)
              + ", so torque on would move it; turn it back by hand, or widen them with set_limits");
    }
  }

  private static boolean exceeds(long value, long limit) {
    return value > limit || value < -limit;
  }

  private static String describe(Units units, long position) {
    return Text.number(units.degrees(position)) + " deg (raw " + position + ")";
  }

  private static String describeLimits(Drive drive, Mode mode) {
    long low = lowestGoal(drive, mode);
    long high = highestGoal(drive, mode);
    double a = drive.units().degrees(low);
    double b = drive.units().degrees(high);
    return "the servo's position limits, "
        + Text.number(Math.min(a, b))
        + " to "
        + Text.number(Math.max(a, b))
        + " deg (raw "
        + low
        + " to "
        + high
        + ")";
  }

  private static TendonException overLimit(Drive drive, String what, Role limit, String physical) {
    return outOfRange(
        drive,
        what
            + " is above its limit of "
            + physical
            + " (raw "
            + drive.limit(limit)
            + "); ask for less"
            + (drive.table().has(limit) ? ", or raise " + drive.table().get(limit).name() : ""));
  }

  static TendonException outOfRange(Drive drive, String cause) {
    return new TendonException(ErrorCode.OUT_OF_RANGE, drive.name() + ": " + cause);
  }
}
