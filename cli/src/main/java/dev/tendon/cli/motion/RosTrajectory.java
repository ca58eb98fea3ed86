package dev.tendon.cli.motion;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns ROS's {@code trajectory_msgs/JointTrajectory} into the arguments of {@code trajectory}. */
final class RosTrajectory {
  private static final String NAMES = "joint_names";
  private static final String POINTS = "points";
  private static final String TIME = "time_from_start";
  private static final List<String> POINT_KEYS =
      List.of("positions", "velocities", "accelerations", "effort", TIME);
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private RosTrajectory() {}

  /** Whether it is what {@code --include-message-info} prints before each message. */
  static boolean isMessageInfo(Map<String, Object> document) {
    return document.containsKey("source_timestamp");
  }

  /** What has no header and no times of ROS's is in Tendon's shape already, and is left so. */
  static Map<String, Object> toArguments(Map<String, Object> typed) {
    if (!isFromRos(typed)) {
      return typed;
    }
    Map<String, Object> message = Values.withKeys(typed, List.of("header", NAMES, POINTS));
    List<?> names = whole(message.get(NAMES), NAMES);
    List<Map<String, Object>> points = new ArrayList<>();
    for (Object point : whole(message.get(POINTS), POINTS)) {
      try {
        points.add(point(Values.withKeys(Values.object(point, "it"), POINT_KEYS)));
      } catch (TendonException e) {
        throw new TendonException(e.code(), "point " + (points.size() + 1) + ": " + e.getMessage());
      }
    }
    return Map.of(NAMES, names, POINTS, points);
  }

  private static boolean isFromRos(Map<String, Object> message) {
    return message.entrySet().stream()
        .anyMatch(
            entry ->
                Names.key(entry.getKey()).equals("header")
                    || (entry.getValue() instanceof List<?> points
                        && points.stream()
                            .anyMatch(
                                point ->
                                    point instanceof Map<?, ?> keys && keys.containsKey(TIME))));
  }

  private static Map<String, Object> point(Map<String, Object> ros) {
    Map<String, Object> point = new LinkedHashMap<>();
    point.put("positions_rad", numbers(ros.get("positions"), "positions"));
    if (ros.get("velocities") != null) {
      point.put("velocities_rad_s", numbers(ros.get("velocities"), "velocities"));
    }
    if (ros.get(TIME) == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, TIME + " is missing; see whether the text was cut off");
    }
    Map<String, Object> time =
        Values.withKeys(Values.object(ros.get(TIME), TIME), List.of("sec", "nanosec"));
    long seconds = Values.integer(time.getOrDefault("sec", 0), "sec", 0, Integer.MAX_VALUE);
    long nanos = Values.integer(time.getOrDefault("nanosec", 0), "nanosec", 0, 0xFFFF_FFFFL);
    point.put(TIME + "_s", BigDecimal.valueOf(seconds * NANOS_PER_SECOND + nanos, 9).doubleValue());
    return point;
  }

  private static List<Double> numbers(@Nullable Object list, String key) {
    return whole(list, key).stream()
        .map(value -> Values.number(value, "a value in " + key))
        .toList();
  }

  // Played in part, a trajectory would end somewhere that nobody planned.
  private static List<?> whole(@Nullable Object list, String key) {
    if (list instanceof String text && text.startsWith("<")) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, key + " was left out; echo it again without --no-arr");
    }
    List<?> items = Values.list(list, key);
    if (items.stream().anyMatch("..."::equals)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "%s is cut off with '...' after %d entries; echo it again with --full-length"
              .formatted(key, items.size() - 1));
    }
    return items;
  }
}
