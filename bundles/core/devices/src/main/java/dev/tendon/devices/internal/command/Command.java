package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One servo's command in raw units.
 *
 * @param transmission the conversion that it was made with
 * @param goalRole null if it has no goal
 * @param jointPosition the goal if it was given in the joint's units, else NaN. Its raw value
 *     depends on a turn that may be settled later
 * @param led a value for each LED role; empty if not given
 * @param timeoutMs 0 for none
 */
public record Command(
    Actuator actuator,
    Transmission transmission,
    @Nullable Boolean torque,
    @Nullable Mode mode,
    @Nullable Role goalRole,
    long goal,
    double jointPosition,
    List<CapValue> caps,
    List<Setting> led,
    long timeoutMs,
    long expiresAtMs) {

  /** A value for a role. */
  public record Setting(Role role, long value) {}

  /** A value for a cap. */
  public record CapValue(Cap cap, long value) {}

  /** Whether it may switch torque or mode, which cannot wait and coalesce as goals do. */
  public boolean switches() {
    return torque != null || mode != null;
  }

  public boolean torqueOn() {
    return torque != null && torque;
  }

  public boolean torqueOff() {
    return torque != null && !torque;
  }

  public boolean changesMode() {
    return mode != null && mode != actuator.mode();
  }

  /** Whether it takes a joint out of the hold that a stop has put it in. */
  public boolean endsHold() {
    return mode != null && mode == actuator.heldFrom() && moves();
  }

  /** Zero speed, current or PWM is no motion. */
  public boolean moves() {
    return goalRole != null && (goalRole == Role.GOAL_POSITION || goal != 0);
  }

  public long goalFor(Transmission present) {
    return Double.isNaN(jointPosition) ? goal : present.positionRaw(jointPosition);
  }
}
