package dev.tendon.motion.internal.recording;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Some joints' angles at rising times from 0, to a millisecond and a thousandth of a degree. */
public record Recording(List<String> servos, List<Sample> samples) {
  /** With no more numbers than this, times included, the file and the CSV stay under 1 MiB. */
  static final int MOST_NUMBERS = 75_000;

  static final int MOST_SERVOS = 253;
  static final double MOST_SECONDS = 3600;
  static final double MOST_DEGREES = 9_999_999;

  /** The angles at one time, in the order of the servos. */
  public record Sample(double seconds, List<Double> positionsDeg) {
    /** The time, then the angles. */
    List<BigDecimal> row() {
      return Stream.concat(Stream.of(seconds), positionsDeg.stream())
          .map(
              number ->
                  new BigDecimal(BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()))
          .toList();
    }
  }

  double seconds() {
    return samples.get(samples.size() - 1).seconds();
  }

  Map<String, Object> summary(String name) {
    Map<String, Object> summary = new LinkedHashMap<>();
    summary.put("name", name);
    summary.put("servos", servos);
    summary.put("duration_s", seconds());
    summary.put("samples", samples.size());
    return summary;
  }
}
