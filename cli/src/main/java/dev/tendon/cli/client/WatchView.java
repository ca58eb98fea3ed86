package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The latest readings of a node's servos, as text. */
final class WatchView {
  static final String NO_TOOL =
      "no pose of the tool has come; it needs robot: in tendon.yaml, and all of its joints online";
  static final long STALE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final List<Measure> ROTARY =
      List.of(new Measure("position_deg", "deg", 2), new Measure("velocity_rpm", "rpm", 2));
  private static final List<Measure> LINEAR =
      List.of(new Measure("position_mm", "mm", 2), new Measure("velocity_mm_s", "mm/s", 2));
  private static final List<Measure> ELECTRIC =
      List.of(
          new Measure("current_a", "A", 2),
          new Measure("voltage_v", "V", 1),
          new Measure("temperature_c", "C", 0));

  private record Measure(String key, String heading, int decimals) {
    String in(Map<String, Object> state) {
      return fixed(state.get(key), decimals);
    }
  }

  private record Reading(Map<String, Object> state, long nanos) {}

  private final Map<String, Reading> readings = new HashMap<>();
  private @Nullable Reading tool;

  void update(Map<String, Object> statesByServo, long nanos) {
    statesByServo.forEach(
        (name, state) -> readings.put(name, new Reading(Values.object(state, name), nanos)));
  }

  void updateTool(Map<String, Object> pose, long nanos) {
    tool = new Reading(pose, nanos);
  }

  /** Empty unless a pose has come lately. */
  Optional<String> tool(long nanos) {
    return Optional.ofNullable(tool)
        .filter(pose -> nanos - pose.nanos() < STALE_NANOS)
        .map(pose -> toolLine(pose.state()));
  }

  /** A servo that is offline or has not been heard lately shows no values. */
  String table(List<Map<String, Object>> servos, long nanos) {
    List<Measure> measures =
        measures(
            servos.stream()
                .flatMap(
                    servo -> Stream.ofNullable(readings.get(String.valueOf(servo.get("name")))))
                .map(Reading::state)
                .toList());
    List<Object> rows = new ArrayList<>();
    for (Map<String, Object> servo : servos) {
      Reading reading = readings.get(String.valueOf(servo.get("name")));
      boolean online = Boolean.TRUE.equals(servo.get("online"));
      Map<String, Object> state =
          online && reading != null && nanos - reading.nanos() < STALE_NANOS
              ? reading.state()
              : Map.of();
      Map<String, @Nullable Object> row = new LinkedHashMap<>();
      row.put("servo", servo.get("name"));
      row.put("torque", state.get("torque") instanceof Boolean on ? (on ? "on" : "off") : null);
      row.put("mode", state.get("mode"));
      measures.forEach(measure -> row.put(measure.heading(), measure.in(state)));
      String silence = servo.get("model") == null ? "unknown model" : "no data";
      row.put("status", online ? (state.isEmpty() ? silence : condition(servo, state)) : "offline");
      rows.add(row);
    }
    return rows.isEmpty() ? "No servo is found yet." : Tables.of(rows);
  }

  /** One line of {@code key=value} words, which suits grep and awk. */
  static String line(String servo, Map<String, Object> state) {
    StringBuilder line = new StringBuilder(Tables.cell(servo));
    for (Measure measure : measures(List.of(state))) {
      line.append(' ').append(measure.key()).append('=').append(measure.in(state));
    }
    for (String key : List.of("torque", "mode", "moving", "errors")) {
      line.append(' ').append(key).append('=').append(Tables.cell(state.get(key)));
    }
    return line.toString();
  }

  /** As {@link #line}, with the keys of {@code move_tool}. */
  static String toolLine(Map<String, Object> pose) {
    return "tool position_m="
        + joined(pose.get("position_m"), 5)
        + " rpy_deg="
        + joined(pose.get("rpy_deg"), 2);
  }

  /** Those in degrees, in millimetres or in both, as the joints have them. */
  private static List<Measure> measures(List<Map<String, Object>> states) {
    long linear = states.stream().filter(state -> state.containsKey(LINEAR.get(0).key())).count();
    List<Measure> measures =
        new ArrayList<>(linear == 0 || linear < states.size() ? ROTARY : List.of());
    measures.addAll(linear > 0 ? LINEAR : List.of());
    measures.addAll(ELECTRIC);
    return measures;
  }

  private static String joined(@Nullable Object values, int decimals) {
    return Values.items(values).stream()
        .map(value -> fixed(value, decimals))
        .collect(Collectors.joining(","));
  }

  private static String fixed(@Nullable Object value, int decimals) {
    String format = "%." + decimals + "f";
    return value instanceof Number number
        ? String.format(Locale.ROOT, format, number.doubleValue())
        : "-";
  }

  private static String condition(Map<String, Object> servo, Map<String, Object> state) {
    if (state.get("errors") instanceof List<?> errors && !errors.isEmpty()) {
      return Tables.cell(errors);
    }
    if (Boolean.FALSE.equals(servo.get("ready"))) {
      return "not ready: " + Tables.cell(servo.get("reason"));
    }
    return Boolean.TRUE.equals(state.get("moving")) ? "moving" : "ok";
  }
}
