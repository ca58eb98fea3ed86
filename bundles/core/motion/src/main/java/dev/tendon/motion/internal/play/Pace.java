package dev.tendon.motion.internal.play;

import java.math.RoundingMode;
import java.util.OptionalDouble;

/**
 * What a request says of a motion's time.
 *
 * @param seconds empty for a gentle time
 * @param longest what a gentle time is cut down to
 */
public record Pace(OptionalDouble seconds, double longest) {
  public static final Pace GENTLE = new Pace(OptionalDouble.empty(), Double.POSITIVE_INFINITY);

  double choose(double gentle) {
    return seconds.orElse(Math.min(gentle, longest));
  }

  /** The time that was too short, where a joint could not keep up. */
  double tooShort() {
    return seconds.orElse(longest);
  }

  String cure(double enough) {
    return "give %s %s or more, or leave it out"
        .formatted(
            seconds.isPresent() ? "duration_s" : "max_duration_s",
            Route.rounded(enough, RoundingMode.UP));
  }
}
