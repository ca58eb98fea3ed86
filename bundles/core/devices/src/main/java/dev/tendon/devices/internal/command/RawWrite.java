package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Drive;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Raw values for one servo.
 *
 * @param sent the registers as the user named them
 * @param reached the registers that change, once indirect windows are followed
 */
record RawWrite(Drive drive, Map<Register, Long> sent, Map<Register, Long> reached) {
  /** The value that a role's register is given, if any. */
  @Nullable Long valueOf(Role role) {
    return drive.table().has(role) ? reached.get(drive.table().get(role)) : null;
  }

  boolean sets(Role role, long value) {
    return Long.valueOf(value).equals(valueOf(role));
  }

  boolean switchesOn() {
    return sets(Role.TORQUE_ENABLE, 1) && !(drive.readable() && drive.torque());
  }

  /** The mode that the servo is changed to, if any. */
  @Nullable Mode newMode() {
    Long value = valueOf(Role.OPERATING_MODE);
    return value == null || value == drive.get(Role.OPERATING_MODE)
        ? null
        : drive.table().mode(value);
  }

  @Nullable Mode modeAfter() {
    return newMode() != null ? newMode() : drive.mode();
  }
}
