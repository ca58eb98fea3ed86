package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks what becomes a recording, whether it is from the bus, a file or CSV. */
final class RecordingBuilder {
  final List<String> servos;
  final List<JointType> types;
  private final List<Recording.Sample> samples = new ArrayList<>();
  private double origin;

  RecordingBuilder(List<String> servos, List<JointType> types) {
    if (servos.isEmpty() || servos.size() > Recording.MOST_SERVOS) {
      throw refusal("name 1 to " + Recording.MOST_SERVOS + " servos, not " + servos.size());
    }
    Set<String> seen = new HashSet<>();
    for (String servo : servos) {
      // This also keeps formulas out of a CSV's header.
      if (!seen.add(Names.requireSafe(servo, "the servo name"))) {
        throw refusal(servo + " is named twice; name it once");
      }
    }
    this.servos = List.copyOf(servos);
    this.types = List.copyOf(types);
  }

  /** Adds the next sample. Times count from the first one's. */
  void add(double time, List<Double> positionsDeg) {
    origin = samples.isEmpty() ? time : origin;
    double seconds = thousandths(time - origin);
    if (positionsDeg.size() != servos.size()) {
      throw refusal(
          "there are "
              + positionsDeg.size()
              + " positions for "
              + servos.size()
              + " servos; give one for each");
    }
    if (!samples.isEmpty() && seconds <= samples.get(samples.size() - 1).seconds()) {
      throw refusal(
          "the time "
              + Text.number(time)
              + " s is not 1 ms or more after the one before; sort by time, and give each time once");
    }
    if (seconds > Recording.MOST_SECONDS
        || positionsDeg.stream().anyMatch(angle -> Math.abs(angle) > Recording.MOST_DEGREES)) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "a recording holds up to %.0f s and %.0f deg or mm; check the units"
              .formatted(Recording.MOST_SECONDS, Recording.MOST_DEGREES));
    }
    if ((samples.size() + 1) * (servos.size() + 1) > Recording.MOST_NUMBERS) {
      throw new TendonException(
          ErrorCode.TOO_LARGE,
          "a recording holds up to " + Recording.MOST_NUMBERS + " numbers; use fewer samples");
    }
    samples.add(
        new Recording.Sample(
            seconds, positionsDeg.stream().map(RecordingBuilder::thousandths).toList()));
  }

  Recording build() {
    if (samples.isEmpty()) {
      throw refusal("there are no samples; give at least one time with its positions");
    }
    return new Recording(servos, types, List.copyOf(samples));
  }

  private static double thousandths(double value) {
    return Math.round(value * 1000) / 1000.0;
  }

  static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
