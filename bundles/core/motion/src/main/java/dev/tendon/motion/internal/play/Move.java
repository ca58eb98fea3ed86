package dev.tendon.motion.internal.play;

import dev.tendon.motion.internal.curve.Curve;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** All joints start and arrive together, on minimum-jerk curves. */
public final class Move extends Route {
  private final List<Double> targetsDeg;
  private final OptionalDouble seconds;

  /** Without {@code seconds} it takes a gentle time. */
  public Move(Map<String, Double> targetsDeg, OptionalDouble seconds) {
    super(List.copyOf(targetsDeg.keySet()));
    this.targetsDeg = List.copyOf(targetsDeg.values());
    this.seconds = seconds;
  }

  @Override
  List<Curve> curves(List<MotionJoint> joints) {
    return minimumJerk(
        joints, targetsDeg, seconds.orElseGet(() -> gentleSeconds(joints, targetsDeg)));
  }

  @Override
  String cureForHaste(List<MotionJoint> joints, double excess) {
    double enough = feasibleSeconds(joints, targetsDeg, seconds.orElse(1) * excess * 1.001);
    return "give duration_s " + rounded(enough, RoundingMode.UP) + " or more, or leave it out";
  }
}
