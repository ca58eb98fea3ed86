package dev.tendon.motion.internal.play;

import dev.tendon.motion.internal.curve.Curve;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** All joints start and arrive together, on minimum-jerk curves. */
public final class Move extends Passage {
  private final List<Double> targetsDeg;
  private final Pace pace;
  private final double leastGentleSeconds;

  public Move(Map<String, Double> targetsDeg, Pace pace, double leastGentleSeconds) {
    super(List.copyOf(targetsDeg.keySet()));
    this.targetsDeg = List.copyOf(targetsDeg.values());
    this.pace = pace;
    this.leastGentleSeconds = leastGentleSeconds;
  }

  /** The same move of all its other joints. */
  public Move without(Set<String> joints) {
    Map<String, Double> rest = new LinkedHashMap<>();
    for (int i = 0; i < servos.size(); i++) {
      rest.put(servos.get(i), targetsDeg.get(i));
    }
    rest.keySet().removeAll(joints);
    return new Move(rest, pace, leastGentleSeconds);
  }

  @Override
  public List<Double> positions(int joint) {
    return List.of(targetsDeg.get(joint));
  }

  @Override
  List<Curve> curves(List<MotionJoint> joints) {
    double gentle =
        pace.seconds().isPresent()
            ? 0
            : Math.max(leastGentleSeconds, gentleSeconds(joints, targetsDeg));
    return minimumJerk(joints, targetsDeg, pace.choose(gentle));
  }

  @Override
  String cureForHaste(List<MotionJoint> joints, double excess) {
    return pace.cure(feasibleSeconds(joints, targetsDeg, pace.tooShort() * excess * 1.001));
  }
}
