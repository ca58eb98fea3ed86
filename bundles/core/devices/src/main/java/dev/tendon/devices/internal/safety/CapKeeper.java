package dev.tendon.devices.internal.safety;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.joint.TwinScale;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.RegisterMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out what the cap registers must hold, so that caps stay until they are changed and every
 * move keeps within them.
 */
@Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
final class CapKeeper {
  private CapKeeper() {}

  /** Whether a role's register is a cap or the ramp in this mode. */
  static boolean isCap(Actuator actuator, Role role, Mode mode) {
    return actuator.registers().has(role)
        && (role == Role.SPEED_CAP
            ? mode.holdsPosition()
            : role == Role.ACCELERATION
                || (role == Role.GOAL_CURRENT && actuator.registers().capsCurrentIn(mode)));
  }

  /** The raw speed that a position move must keep to; 0 if it may go flat out. */
  static long allowedSpeed(Actuator actuator) {
    return allowedSpeed(actuator, false);
  }

  static long allowedSpeed(Actuator actuator, boolean needsCap) {
    long cap = actuator.speedCap();
    long own = actuator.limit(Role.VELOCITY_LIMIT);
    Transmission transmission = actuator.transmission();
    long twins = twinsSpeed(actuator);
    if (cap == 0
        && !needsCap
        && twins == Long.MAX_VALUE
        && !transmission.limitsSpeed()
        && !actuator.traits().ignoresVelocityLimit(own)) {
      return 0;
    }
    long ceiling =
        Math.min(
            Math.min(Math.min(own, twins), transmission.speedLimit()),
            actuator.registers().get(Role.SPEED_CAP).max().value());
    return Math.max(1, cap == 0 ? ceiling : Math.min(cap, ceiling));
  }

  /** The raw speed of its slowest twin, if that is slower than itself; else no limit. */
  private static long twinsSpeed(Actuator actuator) {
    return actuator.twins().any() && actuator.topSpeed() < actuator.ownTopSpeed()
        ? Math.round(actuator.topSpeed() / actuator.transmission().speed(1))
        : Long.MAX_VALUE;
  }

  /** Twins must move alike, so each takes the lowest ramp and current cap that any of them has. */
  static void shareWithTwins(Actuator actuator, Mode mode) {
    for (Actuator twin : actuator.twins().others()) {
      for (Role role : List.of(Role.ACCELERATION, Role.GOAL_CURRENT)) {
        Cap cap = Cap.heldBy(actuator, role);
        if (twin.mode() == mode
            && isCap(actuator, role, mode)
            && isCap(twin, role, mode)
            && cap == Cap.heldBy(twin, role)) {
          long theirs = TwinScale.convert(twin, actuator, role, asked(twin, cap));
          long own = asked(actuator, cap);
          if (theirs > 0 && (own == 0 || theirs < own)) {
            actuator.caps().set(cap, theirs);
          }
        }
      }
    }
  }

  private static long asked(Actuator actuator, Cap cap) {
    return actuator.caps().has(cap) ? actuator.caps().get(cap) : Math.abs(actuator.get(cap.role()));
  }

  /**
   * What the speed cap register must hold for a move to {@code target}: a speed, or under a
   * time-based profile a time.
   *
   * @param ramp the ramp register's value for this move
   */
  static long profile(Actuator actuator, long target, long ramp, long now) {
    // The register is about to hold Tendon's figure, and must not be taken for the user's later.
    remember(actuator, Role.SPEED_CAP);
    // Servos ignore a ramp while the cap is 0.
    return actuator.timeBasedProfile()
        ? TimedProfile.moveTime(actuator, target, ramp, now)
        : allowedSpeed(actuator, ramp > 0);
  }

  /** Whether a move that is under way must be sent again, to keep to a new limit or to go on. */
  static boolean profileIsStale(Actuator actuator) {
    if (!actuator.registers().has(Role.SPEED_CAP)) {
      return false;
    }
    if (actuator.timeBasedProfile()) {
      return TimedProfile.isStale(actuator);
    }
    long held = Math.abs(actuator.get(Role.SPEED_CAP));
    return actuator.transmission().limitsSpeed()
        && (held == 0 || held > actuator.transmission().speedLimit());
  }

  /** Takes the servo's own caps as asked for, before a change of mode or profile loses them. */
  static void remember(Actuator actuator) {
    Mode mode = actuator.mode();
    for (Role role : Cap.ROLES) {
      if (mode != null && isCap(actuator, role, mode)) {
        remember(actuator, role);
      }
    }
  }

  static void remember(Actuator actuator, Role role) {
    Cap cap = Cap.heldBy(actuator, role);
    actuator.caps().set(cap, asked(actuator, cap));
  }

  /** Notes a cap among raw values that are written. */
  static void noteWritten(Actuator actuator, Register register, long value) {
    Mode mode = actuator.mode();
    for (Role role : Cap.ROLES) {
      if (mode != null && actuator.registers().is(register, role) && isCap(actuator, role, mode)) {
        actuator.caps().set(Cap.heldBy(actuator, role), value);
      }
    }
  }

  /**
   * The profile has changed from speeds to times, or back. The speed cap holds under both; the
   * other figures are now whatever the registers hold.
   */
  static void profileChanged(Actuator actuator) {
    Stream.of(Cap.ACCELERATION, Cap.MOVE_TIME, Cap.RAMP_TIME)
        .forEach(cap -> actuator.caps().set(cap, Caps.UNSET));
  }

  /** Puts back the caps that were asked for and that the servo has lost. */
  static void restore(Actuator actuator, Mode mode, WriteBatch writes) {
    for (Role role : Cap.ROLES) {
      Cap cap = Cap.heldBy(actuator, role);
      if (actuator.caps().has(cap) && isCap(actuator, role, mode)) {
        writes.change(actuator, role, Math.min(actuator.caps().get(cap), limitOf(actuator, cap)));
      }
    }
    actuator.commanded().setProfileLifted(false);
  }

  /** The most that the servo takes for a cap. */
  static long limitOf(Actuator actuator, Cap cap) {
    return switch (cap) {
      case SPEED -> actuator.limit(Role.VELOCITY_LIMIT);
      case CURRENT -> actuator.limit(Role.CURRENT_LIMIT);
      case ACCELERATION -> actuator.limit(Role.ACCELERATION_LIMIT);
      case MOVE_TIME, RAMP_TIME -> actuator.traits().profileTimeMaxMs();
    };
  }

  /**
   * The goal of the mode that was left would act as a cap in the new one: lifts it, where no cap
   * was asked for.
   */
  static void liftOldGoal(Actuator actuator, @Nullable Mode left, Mode mode, WriteBatch writes) {
    RegisterMap registers = actuator.registers();
    if (left == Mode.VELOCITY && actuator.model().has(Feature.GOAL_VELOCITY_CAPS_POSITION)) {
      if (!registers.is(registers.get(Role.GOAL_VELOCITY), Role.SPEED_CAP)) {
        writes.change(actuator, Role.GOAL_VELOCITY, actuator.limit(Role.VELOCITY_LIMIT));
      } else if (!mode.holdsPosition() || !actuator.caps().has(Cap.SPEED)) {
        writes.change(actuator, Role.GOAL_VELOCITY, 0);
      }
    } else if (left == Mode.CURRENT
        && registers.capsCurrentIn(mode)
        && !actuator.caps().has(Cap.CURRENT)) {
      writes.change(actuator, Role.GOAL_CURRENT, noCurrentCap(actuator));
    } else if (left == Mode.PWM) {
      writes.change(actuator, Role.GOAL_PWM, actuator.limit(Role.PWM_LIMIT));
    }
  }

  /** The value that leaves the current capped by its limit alone. */
  static long noCurrentCap(Actuator actuator) {
    return actuator.model().has(Feature.ZERO_CURRENT_CAP_IS_LIMIT)
        ? 0
        : actuator.limit(Role.CURRENT_LIMIT);
  }
}
