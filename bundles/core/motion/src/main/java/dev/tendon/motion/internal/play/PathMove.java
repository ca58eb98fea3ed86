package dev.tendon.motion.internal.play;

import dev.tendon.api.motion.JointPath;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Glide;
import dev.tendon.motion.internal.curve.Knot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A planner's path, from rest to rest. A blend from a start in motion would leave the path, so
 * joints that do not rest at its first point move there first.
 */
public final class PathMove extends Passage {
  private static final double NEAR_PULSES = 1.5;

  private final JointPath path;
  private final Pace pace;
  private final List<Glide> glides;

  private PathMove(JointPath path, Pace pace) {
    super(path.joints());
    this.path = path;
    this.pace = pace;
    glides = IntStream.range(0, servos.size()).mapToObj(i -> new Glide(positions(i))).toList();
  }

  /** A path of one point is a plain move. */
  public static Passage of(JointPath path, Pace pace) {
    if (path.points().size() > 1) {
      return new PathMove(path, pace);
    }
    Map<String, Double> targets = new LinkedHashMap<>();
    for (int i = 0; i < path.joints().size(); i++) {
      targets.put(path.joints().get(i), path.points().get(0).get(i));
    }
    return new Move(targets, pace, path.gentleSeconds());
  }

  @Override
  public List<Double> positions(int joint) {
    return path.points().stream().map(point -> point.get(joint)).toList();
  }

  @Override
  List<Curve> curves(List<MotionJoint> joints) {
    List<Double> first = path.points().get(0);
    boolean there =
        IntStream.range(0, joints.size()).allMatch(i -> restsAt(joints.get(i), first.get(i)));
    double approach = there ? 0 : gentleSeconds(joints, first);
    double seconds = pace.choose(gentleSeconds(joints));
    return IntStream.range(0, joints.size())
        .mapToObj(
            i -> {
              List<Knot> knots = glides.get(i).knots(approach, seconds);
              return there
                  ? Curve.through(knots.get(0), knots.subList(1, knots.size()))
                  : Curve.approaching(joints.get(i).start(), knots);
            })
        .toList();
  }

  private static boolean restsAt(MotionJoint joint, double position) {
    return joint.restsAt().isPresent()
        && Math.abs(joint.restsAt().getAsDouble() - position) <= NEAR_PULSES * joint.pulseDeg();
  }

  private double gentleSeconds(List<MotionJoint> joints) {
    double seconds = Math.max(SHORTEST_GENTLE_SECONDS, path.gentleSeconds());
    for (int i = 0; i < joints.size(); i++) {
      seconds = Math.max(seconds, glides.get(i).peakSpeed() / gentleSpeed(joints.get(i)));
    }
    return seconds;
  }

  @Override
  String cureForHaste(List<MotionJoint> joints, double excess) {
    return pace.cure(pace.tooShort() * excess * 1.001);
  }
}
