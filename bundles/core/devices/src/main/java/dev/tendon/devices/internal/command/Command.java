package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Units;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One servo's command in raw units. A cap or ramp that is not given is {@link Caps#UNSET}.
 *
 * @param units the conversion that it was made with
 * @param goalRole null if it has no goal
 * @param led a value for each LED role; empty if not given
 * @param timeoutMs 0 for none
 */
public record Command(
    Drive drive,
    Units units,
    @Nullable Boolean torque,
    @Nullable Mode mode,
    @Nullable Role goalRole,
    long goal,
    long speedCap,
    long currentCap,
    long ramp,
    List<Setting> led,
    long timeoutMs,
    long expiresAtMs) {

  /** A value for a role. */
  public record Setting(Role role, long value) {}

  /** Whether it may switch torque or mode, which cannot wait and coalesce as goals do. */
  public boolean switches() {
    return torque != null || mode != null;
  }

  boolean torqueOn() {
    return torque != null && torque;
  }

  boolean torqueOff() {
    return torque != null && !torque;
  }

  boolean changesMode() {
    return mode != null && mode != drive.mode();
  }
}
