package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;

/**
 * The caps and the ramp that were asked for. They are kept here because servos forget them: at a
 * restart, at a mode change, and where one register is a cap in one mode and the goal in another.
 */
public final class Caps {
  public static final long UNSET = -1;

  private long speed = UNSET;
  private long current = UNSET;
  private long ramp = UNSET;

  /** What was asked for {@code SPEED_CAP}, {@code GOAL_CURRENT} or {@code ACCELERATION}. */
  public long get(Role role) {
    return role == Role.SPEED_CAP ? speed : role == Role.GOAL_CURRENT ? current : ramp;
  }

  public void set(Role role, long value) {
    if (role == Role.SPEED_CAP) {
      speed = value;
    } else if (role == Role.GOAL_CURRENT) {
      current = value;
    } else {
      ramp = value;
    }
  }

  public void forget() {
    speed = UNSET;
    current = UNSET;
    ramp = UNSET;
  }
}
