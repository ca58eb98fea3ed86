package dev.tendon.homeassistant.internal;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.joints.JointScale;
import java.util.Optional;

/** The positions that a joint's goal may have, with both ends on a step of its entity. */
record Range(double min, double max) {
  /** What both the joint's limits and the servo's raw ones allow; empty if that is nothing. */
  static Optional<Range> of(Model model, JointSettings joint, long minRaw, long maxRaw) {
    JointScale scale = new JointScale(model, joint);
    // A goal is rounded to the nearest pulse, so half a pulse more is still within the limits.
    double spare = scale.travel(1) / 2;
    JointScale.Interval own = scale.between(minRaw, maxRaw);
    double steps = Math.pow(10, JointScale.decimals(joint.mechanism()));
    double min = Math.ceil(Math.max(own.min() - spare, joint.minDeg()) * steps) / steps;
    double max = Math.floor(Math.min(own.max() + spare, joint.maxDeg()) * steps) / steps;
    return minRaw < maxRaw ? ordered(min, max) : Optional.empty();
  }

  /** What both allow; empty if that is nothing. */
  Optional<Range> overlap(Range other) {
    return ordered(Math.max(min, other.min), Math.min(max, other.max));
  }

  private static Optional<Range> ordered(double from, double to) {
    return from < to ? Optional.of(new Range(from + 0.0, to + 0.0)) : Optional.empty();
  }
}
