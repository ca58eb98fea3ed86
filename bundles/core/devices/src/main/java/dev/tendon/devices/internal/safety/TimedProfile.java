package dev.tendon.devices.internal.safety;

import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;

/**
 * Keeps a speed cap under a time-based profile, where the servo is told how long a move takes and
 * not how fast it may be.
 */
final class TimedProfile {
  // Leaves room for what a joint moves between its reading and its goal.
  private static final double USABLE_SHARE = 0.9;
  private static final double READING_TO_WRITE_SECONDS = 0.1;
  private static final double LOOK_AHEAD_SECONDS = 1;

  private TimedProfile() {}

  /**
   * The goal to send: the goal itself, or a point on the way if the move would outlast the longest
   * profile.
   */
  static long waypoint(Actuator actuator, long goal, long rampMs) {
    long speed =
        actuator.timeBasedProfile() && actuator.registers().has(Role.SPEED_CAP)
            ? CapKeeper.allowedSpeed(actuator)
            : 0;
    if (speed == 0) {
      return goal;
    }
    long longestMs = actuator.traits().profileTimeMaxMs();
    double seconds = USABLE_SHARE * (longestMs - Math.min(rampMs, longestMs / 2)) / 1000;
    long reach = (long) (seconds * actuator.transmission().pulsesPerSecond(speed));
    long position = actuator.get(Role.PRESENT_POSITION);
    return Math.max(position - reach, Math.min(position + reach, goal));
  }

  /** The time that was asked for, or more if the move would then be too fast. */
  static long moveTime(Actuator actuator, long target, long rampMs, long now) {
    long asked = actuator.caps().get(Cap.MOVE_TIME);
    long speed = CapKeeper.allowedSpeed(actuator);
    if (speed == 0) {
      return asked;
    }
    long position = actuator.get(Role.PRESENT_POSITION);
    double pulsesPerSecond = actuator.transmission().pulsesPerSecond(speed);
    double staleSeconds = (now - actuator.readAtNanos()) / 1e9 + READING_TO_WRITE_SECONDS;
    double furthest = Math.abs((double) target - position);
    long velocity = actuator.get(Role.PRESENT_VELOCITY);
    if (velocity * (target - position) < 0) {
      // It was still going the other way when it was read.
      furthest += actuator.transmission().pulsesPerSecond(Math.abs(velocity)) * staleSeconds;
    }
    if (actuator.commanded().underWay()) {
      // It has gone on towards its old goal since it was read, perhaps past the new one.
      double reach = pulsesPerSecond * staleSeconds;
      long left = actuator.get(Role.GOAL_POSITION) - position;
      furthest =
          Math.max(
              furthest,
              Math.abs(target - position - Math.max(-reach, Math.min(reach, (double) left))));
    }
    double seconds = furthest / pulsesPerSecond;
    long cruiseMs = (long) Math.ceil(1000 * seconds);
    // A trapezoid peaks at its distance over its time less one ramp, and a ramp is at most half of
    // it.
    long needed = Math.max(1, cruiseMs + Math.min(rampMs, cruiseMs));
    return Math.min(actuator.traits().profileTimeMaxMs(), Math.max(asked, needed));
  }

  /** Whether the move was timed for more speed than is allowed now, or is near its waypoint. */
  static boolean isStale(Actuator actuator) {
    long speed = CapKeeper.allowedSpeed(actuator);
    long planned = actuator.commanded().plannedSpeed();
    if (speed != 0 && (planned == 0 || planned > speed)) {
      return true;
    }
    long waypoint = actuator.get(Role.GOAL_POSITION);
    return waypoint != actuator.commanded().goal()
        && Math.abs(waypoint - actuator.get(Role.PRESENT_POSITION))
            < LOOK_AHEAD_SECONDS * actuator.transmission().pulsesPerSecond(planned);
  }
}
