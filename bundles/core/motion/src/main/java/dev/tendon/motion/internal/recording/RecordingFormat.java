package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The JSON of a recording's file. */
final class RecordingFormat {
  private static final long VERSION = 1;

  private RecordingFormat() {}

  static byte[] write(Recording recording) {
    String rows =
        recording.samples().stream()
            .map(sample -> Json.text(sample.row()))
            .collect(Collectors.joining(",\n"));
    return "{\"version\": %s, \"servos\": %s, \"samples\": [\n%s\n]}\n"
        .formatted(VERSION, Json.text(recording.servos()), rows)
        .getBytes(StandardCharsets.UTF_8);
  }

  static Recording read(String text) {
    Map<String, Object> file = Values.object(Json.parse(text), "the file");
    long version = Values.integer(file.get("version"), "version", 1, Integer.MAX_VALUE);
    if (version != VERSION) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "it has format version "
              + version
              + ", and this Tendon reads version "
              + VERSION
              + "; use a newer Tendon");
    }
    RecordingBuilder recording =
        new RecordingBuilder(
            Values.list(file.get("servos"), "servos").stream()
                .map(name -> Values.text(name, "a servo"))
                .toList());
    for (Object sample : Values.list(file.get("samples"), "samples")) {
      List<Double> row =
          Values.list(sample, "a sample").stream()
              .map(cell -> Values.number(cell, "a sample's value"))
              .toList();
      if (row.isEmpty()) {
        throw RecordingBuilder.refusal("a sample is empty; give a time and the angles");
      }
      recording.add(row.get(0), row.subList(1, row.size()));
    }
    return recording.build();
  }
}
