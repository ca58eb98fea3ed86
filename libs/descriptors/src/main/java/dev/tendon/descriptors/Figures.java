package dev.tendon.descriptors;

import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The numbers that a descriptor may state about a model, each with its range. */
final class Figures {
  static final String PULSES_PER_REV = "pulses_per_rev";
  static final String VELOCITY_UNIT = "rpm_per_velocity_unit";
  static final String ACCELERATION_UNIT = "rev_per_min2_per_acceleration_unit";
  static final String CURRENT_UNIT = "ma_per_current_unit";
  static final String PWM_SLOPE_UNIT = "mv_per_ms_per_pwm_slope_unit";

  private static final double SMALLEST = 1e-9;
  private static final double LARGEST = 1e9;

  private static final List<String> MEASURES =
      List.of(
          ACCELERATION_UNIT,
          CURRENT_UNIT,
          PWM_SLOPE_UNIT,
          "watts",
          "no_load_rpm",
          "nominal_volts",
          "gear_ratio",
          "continuous_nm",
          "continuous_amps",
          "stall_nm");

  /** Each is the factory value of the register of that name or role. */
  static final List<String> FACTORY_VALUES =
      List.of(
          "min_position_limit",
          "max_position_limit",
          "velocity_limit",
          "torque_limit",
          "current_limit",
          "acceleration_limit",
          "min_voltage_limit",
          "max_voltage_limit",
          "temperature_limit",
          "baud_rate",
          "moving_threshold",
          "shutdown",
          "velocity_i_gain",
          "velocity_p_gain",
          "position_d_gain",
          "position_p_gain",
          "pwm_slope");

  /** Each is one end of the range of the register that it is named after. */
  static final List<String> BOUNDS =
      List.of(
          "torque_limit_max",
          "current_limit_max",
          "velocity_limit_max",
          "acceleration_limit_max",
          "moving_threshold_max",
          "position_limit_min",
          "position_limit_max",
          "voltage_limit_min",
          "voltage_limit_max",
          "drive_mode_max");

  private Figures() {}

  static Map<String, Keys.Reader> readers() {
    Map<String, Keys.Reader> readers = new LinkedHashMap<>();
    readers.put(PULSES_PER_REV, typed -> typed.integer(1, Integer.MAX_VALUE));
    readers.put(VELOCITY_UNIT, Figures::measure);
    readers.put("center_position", typed -> typed.integer(Integer.MIN_VALUE, Integer.MAX_VALUE));
    readers.put("extended_position_limit", typed -> typed.integer(1, Integer.MAX_VALUE));
    readers.put("homing_offset_limit_deg", Figures::measure);
    readers.put("ram_start", typed -> typed.integer(0, RegisterSyntax.LAST_ADDRESS));
    readers.put("external_ports", typed -> typed.integer(0, 255));
    readers.put("time_profile_mask", typed -> typed.integer(0, 255));
    readers.put("torque_by_goal_mask", typed -> typed.integer(0, 255));
    readers.put("profile_time_max_ms", typed -> typed.integer(1, Integer.MAX_VALUE));
    // These may be left empty, as they are in a table of figures where none is published.
    Keys.Reader measure = typed -> isBlank(typed) ? null : measure(typed);
    Keys.Reader raw = typed -> isBlank(typed) ? null : raw(typed);
    MEASURES.forEach(key -> readers.put(key, measure));
    FACTORY_VALUES.forEach(key -> readers.put(key, raw));
    BOUNDS.forEach(key -> readers.put(key, raw));
    return readers;
  }

  static long raw(YamlValue typed) {
    return typed.integer(Integer.MIN_VALUE, 0xFFFF_FFFFL);
  }

  static double measure(YamlValue typed) {
    return measure(typed.number(), typed);
  }

  static double measure(double number, YamlValue at) {
    if (number < SMALLEST || number > LARGEST) {
      throw at.error("expected a number above 0 (from 1e-9 to 1e9), not " + Text.quote(at.text()));
    }
    return number;
  }

  private static boolean isBlank(YamlValue typed) {
    return typed.isEmpty() || typed.text().isEmpty();
  }
}
