package dev.tendon.homeassistant.internal;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import java.util.Optional;

/** The joint angles that a goal may have, with both ends on a tenth of a degree. */
record Range(double minDeg, double maxDeg) {
  /** What both the joint's limits and the servo's raw ones allow; empty if that is nothing. */
  static Optional<Range> of(Model model, JointSettings joint, long minRaw, long maxRaw) {
    // A goal is rounded to the nearest pulse, so half a pulse more is still within the limits.
    double one = degrees(model, joint, minRaw - 0.5);
    double other = degrees(model, joint, maxRaw + 0.5);
    double min = Math.ceil(Math.max(Math.min(one, other), joint.minDeg()) * 10) / 10;
    double max = Math.floor(Math.min(Math.max(one, other), joint.maxDeg()) * 10) / 10;
    return minRaw < maxRaw && min < max
        ? Optional.of(new Range(min + 0.0, max + 0.0))
        : Optional.empty();
  }

  private static double degrees(Model model, JointSettings joint, double raw) {
    double turned = (raw - model.centerPosition()) * 360 / model.pulsesPerRev();
    return joint.offsetDeg() + (joint.reverse() ? -turned : turned);
  }
}
