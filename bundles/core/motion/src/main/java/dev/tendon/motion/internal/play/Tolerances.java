package dev.tendon.motion.internal.play;

import dev.tendon.api.config.JointType;

/** How near its target a joint counts as arrived. */
public record Tolerances(double degrees, double millimetres) {
  public static final Tolerances DEFAULT = new Tolerances(1, 1);

  double of(JointType type) {
    return type == JointType.LINEAR ? millimetres : degrees;
  }
}
