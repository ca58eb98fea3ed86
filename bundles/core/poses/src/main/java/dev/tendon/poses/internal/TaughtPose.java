package dev.tendon.poses.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where each of some joints was, and the JSON of its file. */
record TaughtPose(Map<String, Position> positions) {
  private static final long VERSION = 1;
  private static final String DEGREES = "position_deg";
  private static final String MILLIMETRES = "position_mm";

  /** In degrees or millimetres, as the joint's type says. */
  record Position(JointType type, double value) {
    Map<String, Object> data() {
      return Map.of("position_" + type.positionUnit(), value);
    }
  }

  /** As {@code move} takes its {@code servos}. */
  Map<String, Object> data() {
    Map<String, Object> data = new LinkedHashMap<>();
    positions.forEach((joint, position) -> data.put(joint, position.data()));
    return data;
  }

  /** A line for each joint, for people who keep it under version control. */
  String text() {
    return data().entrySet().stream()
        .map(joint -> "  " + Json.text(joint.getKey()) + ": " + Json.text(joint.getValue()))
        .collect(
            Collectors.joining(",\n", "{\"version\": " + VERSION + ", \"servos\": {\n", "\n}}\n"));
  }

  static TaughtPose parse(String text) {
    Map<String, Object> file = Values.object(Json.parse(text), "the file");
    Object version =
        file.entrySet().stream()
            .filter(entry -> Names.key(entry.getKey()).equals("version"))
            .findFirst()
            .map(Map.Entry::getValue)
            .orElse(null);
    if (Values.integer(version, "version", 1, Integer.MAX_VALUE) != VERSION) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "its format version is %s, not %d; use a newer Tendon".formatted(version, VERSION));
    }
    Map<String, Position> positions = new LinkedHashMap<>();
    Values.object(Values.withKeys(file, List.of("version", "servos")).get("servos"), "servos")
        .forEach(
            (joint, typed) ->
                positions.put(Names.requireSafe(joint, "the servo name"), position(joint, typed)));
    if (positions.isEmpty()) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "servos is empty; teach the pose again");
    }
    return new TaughtPose(positions);
  }

  private static Position position(String joint, @Nullable Object typed) {
    Map<String, Object> given =
        Values.withKeys(Values.object(typed, Text.quote(joint)), List.of(DEGREES, MILLIMETRES));
    if (given.size() != 1) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "%s needs either %s or %s".formatted(joint, DEGREES, MILLIMETRES));
    }
    String key = given.containsKey(DEGREES) ? DEGREES : MILLIMETRES;
    return new Position(
        key.equals(DEGREES) ? JointType.ROTARY : JointType.LINEAR,
        Values.number(given.get(key), key + " of " + joint));
  }
}
