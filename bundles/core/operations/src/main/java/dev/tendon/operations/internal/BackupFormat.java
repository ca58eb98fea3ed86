package dev.tendon.operations.internal;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a backup holds: the same for the operation that makes one and the one that reads it. */
final class BackupFormat {
  static final int VERSION = 1;
  static final List<String> KEYS =
      List.of("version", "model", "model_number", "firmware", "units", "registers", "indirect");

  private static final Set<Role> COMMANDED =
      EnumSet.of(
          Role.TORQUE_ENABLE,
          Role.GOAL_POSITION,
          Role.GOAL_VELOCITY,
          Role.GOAL_CURRENT,
          Role.GOAL_PWM,
          Role.SPEED_CAP,
          Role.ACCELERATION,
          Role.BUS_WATCHDOG,
          Role.LED,
          Role.LED_RED,
          Role.LED_GREEN,
          Role.LED_BLUE);

  private BackupFormat() {}

  /** The writable registers, less those that act at once: torque, goals, lights and outputs. */
  static List<Register> settings(Model model) {
    Set<String> leftOut = new HashSet<>();
    COMMANDED.forEach(role -> model.register(role).ifPresent(r -> leftOut.add(r.name())));
    model.indirectSlots().forEach(slot -> leftOut.add(slot.data().name()));
    return model.registers().stream()
        .filter(Register::writable)
        .filter(r -> !leftOut.contains(r.name()) && !r.name().startsWith("external_port_data"))
        .toList();
  }

  /** The value of each indirect address while nothing is mapped, which varies with firmware. */
  static Map<String, Long> unmapped(Model model) {
    Map<String, Long> entries = new LinkedHashMap<>();
    model.indirectSlots().forEach(s -> entries.put(s.address().name(), (long) s.data().address()));
    return entries;
  }

  /** What gives raw values their meaning. */
  static Map<String, Number> units(Model model) {
    Map<String, Number> units = new LinkedHashMap<>();
    units.put("pulses_per_rev", model.pulsesPerRev());
    units.put("center_position", model.centerPosition());
    units.put("rpm_per_velocity_unit", model.rpmPerVelocityUnit());
    units.put("rev_per_min2_per_acceleration_unit", model.revPerMin2PerAccelerationUnit());
    model.maPerCurrentUnit().ifPresent(unit -> units.put("ma_per_current_unit", unit));
    return units;
  }
}
