package dev.tendon.settings.controllers;

import dev.tendon.api.config.JointType;
import dev.tendon.formats.yaml.YamlValue;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A {@code diff_drive} entry, in SI units. Speed limits that are not set are infinite.
 *
 * @param track the distance between the left and the right wheels
 */
public record DiffDriveParameters(
    List<String> left,
    List<String> right,
    double wheelRadius,
    double track,
    Duration timeout,
    double maxLinear,
    double maxAngular,
    double linearAcceleration,
    double angularAcceleration) {

  public static final String TYPE = "diff_drive";

  private static final List<String> KEYS =
      List.of(
          "left",
          "right",
          "wheel_radius_m",
          "track_m",
          "timeout_ms",
          "max_linear_m_s",
          "max_angular_rad_s",
          "acceleration_m_s2",
          "acceleration_rad_s2");
  private static final double SMALLEST = 0.001;
  private static final double LARGEST = 10_000;
  // Anything more is a length in millimetres or centimetres.
  private static final double LARGEST_RADIUS = 2;
  private static final double WIDEST_TRACK = 5;
  private static final long SHORTEST_TIMEOUT_MS = 10;
  private static final long LONGEST_TIMEOUT_MS = 3_600_000;

  public static DiffDriveParameters read(YamlValue entry, JointLookup lookup) {
    ParameterMap keys = new ParameterMap(entry, KEYS);
    Set<String> taken = new HashSet<>();
    List<String> left = wheels(keys.require("left", "left_wheel"), lookup, taken);
    List<String> right = wheels(keys.require("right", "right_wheel"), lookup, taken);
    double radius =
        ParameterMap.within(keys.require("wheel_radius_m", "0.05"), SMALLEST, LARGEST_RADIUS);
    double track = ParameterMap.within(keys.require("track_m", "0.3"), SMALLEST, WIDEST_TRACK);
    double acceleration = keys.number("acceleration_m_s2", SMALLEST, LARGEST, 1);
    return new DiffDriveParameters(
        left,
        right,
        radius,
        track,
        Duration.ofMillis(
            keys.get("timeout_ms")
                .map(ms -> ms.integer(SHORTEST_TIMEOUT_MS, LONGEST_TIMEOUT_MS))
                .orElse(500L)),
        keys.number("max_linear_m_s", SMALLEST, LARGEST, Double.POSITIVE_INFINITY),
        keys.number("max_angular_rad_s", SMALLEST, LARGEST, Double.POSITIVE_INFINITY),
        acceleration,
        // By default the wheels speed up as fast in a turn on the spot as on a straight.
        keys.number("acceleration_rad_s2", SMALLEST, LARGEST, 2 * acceleration / track));
  }

  private static List<String> wheels(YamlValue side, JointLookup lookup, Set<String> taken) {
    List<String> wheels = ParameterMap.joints(side, lookup);
    for (String wheel : wheels) {
      if (!taken.add(wheel)) {
        throw side.error("'%s' is named twice; give each wheel once, on one side".formatted(wheel));
      }
      if (lookup.type(wheel) == JointType.LINEAR) {
        throw side.error(
            "'%s' is a linear joint; take its mm_per_rev out, as wheel_radius_m gives a wheel's travel"
                .formatted(wheel));
      }
    }
    return wheels;
  }
}
