package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JSON of a recording's file. */
final class RecordingFormat {
  static final String TAIL = "\n]}\n";
  // Version 1 has no units, and so only degrees.
  private static final long VERSION = 2;

  private RecordingFormat() {}

  static byte[] write(Recording recording) {
    return (head(recording.servos(), recording.types()) + rows(recording.samples(), 0) + TAIL)
        .getBytes(StandardCharsets.UTF_8);
  }

  /** The first line, in the oldest version that can hold it, so that an older Tendon reads it. */
  static String head(List<String> servos, List<JointType> types) {
    return types.contains(JointType.LINEAR)
        ? "{\"version\": 2, \"servos\": %s, \"units\": %s, \"samples\": ["
            .formatted(
                Json.text(servos), Json.text(types.stream().map(JointType::positionUnit).toList()))
        : "{\"version\": 1, \"servos\": %s, \"samples\": [".formatted(Json.text(servos));
  }

  /** A line for each sample from {@code first} on, to follow the head or the samples before. */
  static String rows(List<Recording.Sample> samples, int first) {
    return IntStream.range(first, samples.size())
        .mapToObj(at -> (at == 0 ? "\n" : ",\n") + Json.text(samples.get(at).row()))
        .collect(Collectors.joining());
  }

  static Recording read(String text) {
    Map<String, Object> file = Values.object(Json.parse(text), "the file");
    long version = Values.integer(file.get("version"), "version", 1, Integer.MAX_VALUE);
    if (version > VERSION) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "it has format version "
              + version
              + ", and this Tendon reads up to version "
              + VERSION
              + "; use a newer Tendon");
    }
    List<String> servos =
        Values.list(file.get("servos"), "servos").stream()
            .map(name -> Values.text(name, "a servo"))
            .toList();
    List<JointType> types =
        version == 1 && !file.containsKey("units")
            ? Collections.nCopies(servos.size(), JointType.ROTARY)
            : Values.list(file.get("units"), "units").stream().map(RecordingFormat::type).toList();
    if (types.size() != servos.size()) {
      throw RecordingBuilder.refusal("units must have one entry for each of the servos");
    }
    RecordingBuilder recording = new RecordingBuilder(servos, types);
    for (Object sample : Values.list(file.get("samples"), "samples")) {
      List<Double> row =
          Values.list(sample, "a sample").stream()
              .map(cell -> Values.number(cell, "a sample's value"))
              .toList();
      if (row.isEmpty()) {
        throw RecordingBuilder.refusal("a sample is empty; give a time and the positions");
      }
      recording.add(row.get(0), row.subList(1, row.size()));
    }
    return recording.build();
  }

  private static JointType type(@Nullable Object unit) {
    return Stream.of(JointType.values())
        .filter(type -> type.positionUnit().equals(unit))
        .findAny()
        .orElseThrow(
            () -> RecordingBuilder.refusal("a unit must be deg or mm, not " + Text.quote(unit)));
  }
}
