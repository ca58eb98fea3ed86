package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;
import java.util.List;

/** A setting that shapes a move and stays until it is changed. */
public enum Cap {
  SPEED(Role.SPEED_CAP),
  CURRENT(Role.GOAL_CURRENT),
  ACCELERATION(Role.ACCELERATION),
  /** Under a time-based profile, the milliseconds that a move takes. */
  MOVE_TIME(Role.SPEED_CAP),
  /** Under a time-based profile, the milliseconds that a ramp takes. */
  RAMP_TIME(Role.ACCELERATION);

  public static final List<Cap> ALL = List.of(values());

  /** The registers that hold caps. */
  public static final List<Role> ROLES =
      List.of(Role.SPEED_CAP, Role.GOAL_CURRENT, Role.ACCELERATION);

  private final Role role;

  Cap(Role role) {
    this.role = role;
  }

  public Role role() {
    return role;
  }

  /** What one of {@link #ROLES} holds under the servo's present profile. */
  public static Cap heldBy(Actuator actuator, Role role) {
    if (role == Role.GOAL_CURRENT) {
      return CURRENT;
    }
    if (actuator.timeBasedProfile()) {
      return role == Role.SPEED_CAP ? MOVE_TIME : RAMP_TIME;
    }
    return role == Role.SPEED_CAP ? SPEED : ACCELERATION;
  }
}
