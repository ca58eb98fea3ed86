package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;

/** What a request asks of some joints, before it is known where they start. */
public abstract class Route {
  /** The longest that a motion may take. */
  public static final double MOST_SECONDS = 3600;

  /** The least time between two points. */
  public static final double LEAST_SECONDS = 0.001;

  private static final double GENTLE_DEG_S = 45;
  static final double SHORTEST_GENTLE_SECONDS = 0.5;
  // A minimum-jerk move's peak speed over its mean speed.
  private static final double PEAK_OVER_MEAN = 1.875;

  public final List<String> servos;

  Route(List<String> servos) {
    this.servos = List.copyOf(servos);
  }

  /** A curve for each joint, in order. */
  abstract List<Curve> curves(List<MotionJoint> joints);

  /** What to change when a joint would have to go {@code excess} times as fast as it can. */
  abstract String cureForHaste(List<MotionJoint> joints, double excess);

  /** The curves, if every joint can keep up with its own. */
  final List<Curve> checkedCurves(List<MotionJoint> joints) {
    List<Curve> curves = curves(joints);
    if (curves.get(0).end().seconds() > MOST_SECONDS) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "the motion would take over the limit of %s s; check its positions, its speed and the caps"
              .formatted(Text.number(MOST_SECONDS)));
    }
    int worst = 0;
    double[] excess = new double[joints.size()];
    for (int i = 0; i < excess.length; i++) {
      excess[i] = excess(joints.get(i), curves.get(i));
      worst = excess[i] > excess[worst] ? i : worst;
    }
    if (excess[worst] > 1) {
      MotionJoint joint = joints.get(worst);
      double top = joint.topSpeedDegS() / joint.type().perSecond(1);
      String unit = joint.type().speedUnit().replace('_', '/');
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "%s would reach %s %s at %s s, but its limits and caps allow %s %s; %s"
              .formatted(
                  joint.name(),
                  rounded(top * excess[worst], RoundingMode.UP),
                  unit,
                  rounded(curves.get(worst).fastest().seconds(), RoundingMode.HALF_UP),
                  Text.number(top),
                  unit,
                  cureForHaste(joints, excess[worst])));
    }
    return curves;
  }

  private static double excess(MotionJoint joint, Curve curve) {
    return Math.abs(curve.fastest().velocityDegS()) / joint.topSpeedDegS();
  }

  static double gentleSpeed(MotionJoint joint) {
    return Math.min(GENTLE_DEG_S, joint.topSpeedDegS() / 2);
  }

  /** A time in which all joints reach their targets at no more than half their top speed. */
  static double gentleSeconds(List<MotionJoint> joints, List<Double> targetsDeg) {
    double seconds = SHORTEST_GENTLE_SECONDS;
    for (int i = 0; i < joints.size(); i++) {
      MotionJoint joint = joints.get(i);
      double distance = Math.abs(targetsDeg.get(i) - joint.start().positionDeg());
      seconds = Math.max(seconds, PEAK_OVER_MEAN * distance / gentleSpeed(joint));
    }
    return feasibleSeconds(joints, targetsDeg, seconds);
  }

  /** The first time from {@code atLeast} on that suits all joints, whatever speed they start at. */
  static double feasibleSeconds(List<MotionJoint> joints, List<Double> targetsDeg, double atLeast) {
    double seconds = atLeast;
    while (seconds <= MOST_SECONDS && !feasible(joints, targetsDeg, seconds)) {
      seconds *= 1.05;
    }
    return seconds;
  }

  private static boolean feasible(
      List<MotionJoint> joints, List<Double> targetsDeg, double seconds) {
    List<Curve> curves = minimumJerk(joints, targetsDeg, seconds);
    return IntStream.range(0, joints.size())
        .allMatch(i -> excess(joints.get(i), curves.get(i)) <= 1);
  }

  static List<Curve> minimumJerk(
      List<MotionJoint> joints, List<Double> targetsDeg, double seconds) {
    return IntStream.range(0, joints.size())
        .mapToObj(
            i ->
                Curve.approaching(
                    joints.get(i).start(), List.of(new Knot(seconds, targetsDeg.get(i), 0))))
        .toList();
  }

  /** Three digits, for advice. */
  static String rounded(double value, RoundingMode mode) {
    return Double.isFinite(value)
        ? Text.number(BigDecimal.valueOf(value).round(new MathContext(3, mode)).doubleValue())
        : Text.number(value);
  }
}
