package dev.tendon.motion.internal.recording;

import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.robot.Robot;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Some joints' positions at rising times from 0, to a millisecond and a thousandth of a degree or
 * millimetre.
 *
 * @param types each joint's, which gives its unit
 */
public record Recording(List<String> servos, List<JointType> types, List<Sample> samples) {
  /** With no more numbers than this, times included, the file and the CSV stay under 1 MiB. */
  static final int MOST_NUMBERS = 75_000;

  static final int MOST_SERVOS = 253;
  static final double MOST_SECONDS = 3600;
  static final double MOST_DEGREES = 9_999_999;

  /** The positions at one time, in the order of the servos. */
  public record Sample(double seconds, List<Double> positionsDeg) {
    /** The time, then the positions. */
    List<BigDecimal> row() {
      return Stream.concat(Stream.of(seconds), positionsDeg.stream())
          .map(
              number ->
                  new BigDecimal(BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()))
          .toList();
    }
  }

  /**
   * What is to be played on this robot. A shadow follows its joint, so it is left out where that
   * was recorded too.
   */
  public Recording on(Robot robot) {
    List<Integer> kept = new ArrayList<>();
    for (int i = 0; i < servos.size(); i++) {
      Mechanism mechanism = robot.servo(servos.get(i)).joint().mechanism();
      if (mechanism.shadowOf() != null && servos.contains(mechanism.shadowOf())) {
        continue;
      }
      if (mechanism.type() != types.get(i)) {
        throw RecordingBuilder.refusal(
            "the recording has %s in %s, but that joint is now in %s; record it again, or undo the change of mm_per_rev in tendon.yaml"
                .formatted(
                    servos.get(i), types.get(i).positionUnit(), mechanism.type().positionUnit()));
      }
      kept.add(i);
    }
    return new Recording(
        kept.stream().map(servos::get).toList(),
        kept.stream().map(types::get).toList(),
        samples.stream()
            .map(
                sample ->
                    new Sample(
                        sample.seconds(), kept.stream().map(sample.positionsDeg()::get).toList()))
            .toList());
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
