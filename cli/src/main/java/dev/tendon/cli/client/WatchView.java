package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The latest readings of a node's servos, as text. */
final class WatchView {
  private static final List<String> MEASURES =
      List.of("position_deg", "velocity_rpm", "current_a", "voltage_v", "temperature_c");
  private static final List<String> HEADINGS = List.of("deg", "rpm", "A", "V", "C");
  private static final List<String> FORMATS = List.of("%.2f", "%.2f", "%.2f", "%.1f", "%.0f");
  private static final long STALE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private record Reading(Map<String, Object> state, long nanos) {}

  private final Map<String, Reading> readings = new HashMap<>();

  void update(Map<String, Object> statesByServo, long nanos) {
    statesByServo.forEach(
        (name, state) -> readings.put(name, new Reading(Values.object(state, name), nanos)));
  }

  /** A servo that is offline or has not been heard lately shows no values. */
  String table(List<Map<String, Object>> servos, long nanos) {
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
      for (int i = 0; i < MEASURES.size(); i++) {
        row.put(HEADINGS.get(i), measure(state, i));
      }
      String silence = servo.get("model") == null ? "unknown model" : "no data";
      row.put("status", online ? (state.isEmpty() ? silence : condition(servo, state)) : "offline");
      rows.add(row);
    }
    return rows.isEmpty() ? "No servo is found yet." : Tables.of(rows);
  }

  /** One line of {@code key=value} words, which suits grep and awk. */
  static String line(String servo, Map<String, Object> state) {
    StringBuilder line = new StringBuilder(Tables.cell(servo));
    for (int i = 0; i < MEASURES.size(); i++) {
      line.append(' ').append(MEASURES.get(i)).append('=').append(measure(state, i));
    }
    for (String key : List.of("torque", "mode", "moving", "errors")) {
      line.append(' ').append(key).append('=').append(Tables.cell(state.get(key)));
    }
    return line.toString();
  }

  private static String measure(Map<String, Object> state, int index) {
    return state.get(MEASURES.get(index)) instanceof Number value
        ? String.format(Locale.ROOT, FORMATS.get(index), value.doubleValue())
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
