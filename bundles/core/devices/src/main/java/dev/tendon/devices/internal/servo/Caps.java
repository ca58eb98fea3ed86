package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;
import java.util.List;

/**
 * The caps and the ramp that were asked for. They are kept here because servos forget them: at a
 * restart, at a mode change, and where one register is a cap in one mode and the goal in another.
 */
public final class Caps {
  public static final long UNSET = -1;
  public static final List<Role> ROLES =
      List.of(Role.SPEED_CAP, Role.GOAL_CURRENT, Role.ACCELERATION);

  private long speed = UNSET;
  private long current = UNSET;
  private long ramp = UNSET;

  /** What was asked for one of {@link #ROLES}. */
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

  public void copy(Caps other) {
    ROLES.forEach(role -> set(role, other.get(role)));
  }

  public void forget() {
    speed = UNSET;
    current = UNSET;
    ramp = UNSET;
  }
}
