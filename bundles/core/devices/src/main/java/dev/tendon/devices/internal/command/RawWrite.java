package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Raw values for one servo.
 *
 * @param sent the registers as the user named them
 * @param reached the registers that change, once indirect windows are followed
 */
public record RawWrite(Actuator actuator, Map<Register, Long> sent, Map<Register, Long> reached) {
  /** The value that a role's register is given, if any. */
  public @Nullable Long valueOf(Role role) {
    return actuator.registers().has(role) ? reached.get(actuator.registers().get(role)) : null;
  }

  public boolean sets(Role role, long value) {
    return Long.valueOf(value).equals(valueOf(role));
  }

  public boolean changes(Role role) {
    Long value = valueOf(role);
    return value != null && value != actuator.get(role);
  }

  public boolean switchesOn() {
    return sets(Role.TORQUE_ENABLE, 1) && !(actuator.readable() && actuator.torque());
  }

  /** The mode that the servo is changed to, if any. */
  public @Nullable Mode newMode() {
    Long value = valueOf(Role.OPERATING_MODE);
    return value == null || value == actuator.get(Role.OPERATING_MODE)
        ? null
        : actuator.registers().mode(value);
  }

  public @Nullable Mode modeAfter() {
    return newMode() != null ? newMode() : actuator.mode();
  }

  /** The ramp register's value once this is written. */
  public long ramp() {
    Long value = valueOf(Role.ACCELERATION);
    return value != null ? value : actuator.get(Role.ACCELERATION);
  }

  /** Whether any value goes through an indirect address. */
  public boolean indirect() {
    return !sent.equals(reached);
  }
}
