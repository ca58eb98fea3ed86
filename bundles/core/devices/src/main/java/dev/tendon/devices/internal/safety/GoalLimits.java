package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Folding;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.text.Text;
import java.util.List;

/**
 * The ranges of goals and caps, for commands and raw writes alike. No check makes garbage unless it
 * fails.
 */
@Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
public final class GoalLimits {
  private GoalLimits() {}

  /** The mode that the servo is in, which must be one that its descriptor lists. */
  public static Mode requireMode(Actuator actuator) {
    Mode mode = actuator.mode();
    if (mode == null) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          actuator.name()
              + " is in operating mode "
              + actuator.get(Role.OPERATING_MODE)
              + ", which its descriptor does not list; set a mode first");
    }
    return mode;
  }

  static void requireGoalRole(Actuator actuator, Mode mode, Role goalRole) {
    if (RegisterMap.goalOf(mode) != goalRole) {
      String kind = goalRole.key().substring("goal_".length());
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          actuator.name()
              + " is in "
              + mode.key()
              + " mode, which takes no "
              + kind
              + " goal; with torque off, send mode "
              + kind
              + " first");
    }
  }

  static TendonException torqueOff(Actuator actuator) {
    return new TendonException(
        ErrorCode.TORQUE_OFF,
        actuator.name() + " has torque off; send torque true first, or with the goal");
  }

  /** Checks the goal of {@code mode} against the servo's limits and the joint's. */
  public static void checkGoal(Actuator actuator, Transmission transmission, Mode mode, long goal) {
    if (mode.holdsPosition()) {
      checkPosition(actuator, transmission, mode, goal);
      return;
    }
    if (mode == Mode.VELOCITY) {
      checkSpeed(actuator, "the velocity", goal);
    } else if (mode == Mode.CURRENT) {
      checkCurrent(actuator, "the current", goal);
    } else if (exceeds(goal, actuator.limit(Role.PWM_LIMIT))) {
      throw outOfRange(
          actuator,
          "PWM "
              + goal
              + " is beyond its pwm_limit of "
              + actuator.get(Role.PWM_LIMIT)
              + "; ask for less");
    }
    if (pushesPastLimit(actuator, transmission, goal)) {
      throw outOfRange(
          actuator,
          "it is at "
              + transmission.positionText(
                  transmission.position(actuator.get(Role.PRESENT_POSITION)))
              + ", at or past its limit in "
              + transmission.limitsSource()
              + "; drive it the other way");
    }
  }

  /** Whether a wheel that is driven this way would go further beyond the joint's angle limits. */
  static boolean pushesPastLimit(Actuator actuator, Transmission transmission, long direction) {
    List<Actuator> twins = actuator.twins().others();
    for (int i = 0; i < twins.size(); i++) {
      Transmission other = twins.get(i).transmission();
      if (isAtLimit(twins.get(i), other, direction * transmission.sign() * other.sign())) {
        return true;
      }
    }
    return isAtLimit(actuator, transmission, direction);
  }

  private static boolean isAtLimit(Actuator actuator, Transmission transmission, long direction) {
    long position = actuator.get(Role.PRESENT_POSITION);
    return direction > 0
        ? position >= transmission.highestPosition()
        : direction < 0 && position <= transmission.lowestPosition();
  }

  private static void checkPosition(
      Actuator actuator, Transmission transmission, Mode mode, long goal) {
    if (goal < transmission.lowestPosition() || goal > transmission.highestPosition()) {
      throw outOfRange(
          actuator,
          describe(transmission, goal)
              + " is outside its limits in "
              + transmission.limitsSource()
              + ", "
              + Text.number(transmission.joint().minDeg())
              + " to "
              + transmission.positionText(transmission.joint().maxDeg())
              + "; choose a goal within them");
    }
    if (goal != actuator.acceptedGoal(mode, goal)) {
      throw outOfRange(
          actuator,
          describe(transmission, goal)
              + " is outside "
              + describeLimits(actuator, mode)
              + "; choose a goal within them"
              + (mode == Mode.POSITION
                  ? ", widen them with set_limits, or use mode extended_position"
                  : ""));
    }
    if (transmission.limitsSpeed()) {
      actuator.registers().require(Role.SPEED_CAP);
    }
  }

  /** Checks a velocity goal or a speed cap. */
  static void checkSpeed(Actuator actuator, String what, long raw) {
    Transmission transmission = actuator.transmission();
    if (exceeds(raw, transmission.speedLimit())) {
      throw outOfRange(
          actuator,
          what
              + " is above its "
              + transmission.speedLimitText()
              + ", "
              + transmission.speedText(transmission.joint().maxVelocityRpm())
              + "; ask for less");
    }
    long limit = actuator.limit(Role.VELOCITY_LIMIT);
    if (exceeds(raw, limit)) {
      throw overLimit(
          actuator, what, Role.VELOCITY_LIMIT, transmission.speedText(transmission.speed(limit)));
    }
  }

  /** Checks a current goal or a current cap. */
  static void checkCurrent(Actuator actuator, String what, long raw) {
    long limit = actuator.limit(Role.CURRENT_LIMIT);
    if (exceeds(raw, limit)) {
      throw overLimit(
          actuator,
          what,
          Role.CURRENT_LIMIT,
          Text.number(actuator.transmission().amperes(limit)) + " A");
    }
  }

  static void checkRamp(Actuator actuator, long raw) {
    long limit =
        Math.min(
            actuator.limit(Role.ACCELERATION_LIMIT),
            actuator.registers().get(Role.ACCELERATION).max().value());
    if (raw > limit) {
      throw outOfRange(
          actuator,
          "the acceleration is above its limit of "
              + actuator.transmission().speedText(actuator.transmission().acceleration(limit))
              + "/s (raw "
              + limit
              + "); ask for less");
    }
  }

  static void checkProfileTime(Actuator actuator, long millis) {
    if (millis > actuator.traits().profileTimeMaxMs()) {
      throw outOfRange(
          actuator,
          "its time-based profile takes up to "
              + actuator.traits().profileTimeMaxMs()
              + " ms, not "
              + millis
              + "; ask for less");
    }
  }

  /** Refuses torque on where the servo is not ready, or could not hold still. */
  static void checkTorqueOn(Actuator actuator, Mode mode) {
    actuator.requireReadable();
    ReadyCheck.requireSetup(actuator, mode);
    long position = Folding.positionUnderTorque(actuator, mode);
    if (mode.holdsPosition() && position != actuator.acceptedGoal(mode, position)) {
      throw outOfRange(
          actuator,
          "it stands at "
              + describe(actuator.transmission(), position)
              + ", outside "
              + describeLimits(actuator, mode)
              + ", so torque on would move it; turn it back by hand, or widen them with set_limits");
    }
    ReadyCheck.require(actuator, mode);
  }

  private static boolean exceeds(long value, long limit) {
    return value > limit || value < -limit;
  }

  private static String describe(Transmission transmission, long position) {
    return transmission.positionText(transmission.position(position)) + " (raw " + position + ")";
  }

  private static String describeLimits(Actuator actuator, Mode mode) {
    long low = actuator.lowestGoal(mode);
    long high = actuator.highestGoal(mode);
    double a = actuator.transmission().position(low);
    double b = actuator.transmission().position(high);
    return "the servo's position limits, "
        + Text.number(Math.min(a, b))
        + " to "
        + actuator.transmission().positionText(Math.max(a, b))
        + " (raw "
        + low
        + " to "
        + high
        + ")";
  }

  private static TendonException overLimit(
      Actuator actuator, String what, Role limit, String physical) {
    return outOfRange(
        actuator,
        what
            + " is above its limit of "
            + physical
            + " (raw "
            + actuator.limit(limit)
            + "); ask for less"
            + (actuator.registers().has(limit)
                ? ", or raise " + actuator.registers().get(limit).name()
                : ""));
  }

  public static TendonException outOfRange(Actuator actuator, String cause) {
    return new TendonException(ErrorCode.OUT_OF_RANGE, actuator.name() + ": " + cause);
  }
}
