package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.motion.internal.curve.Curve;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.motion.internal.curve.Slopes;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Timed waypoints, joined by cubics. */
public final class Trajectory extends Route {
  private static final double NEAR_START_DEG = 1;

  private final List<List<Knot>> waypoints;

  /** Takes each joint's waypoints, at the same rising times, the last of them after 0. */
  public Trajectory(List<String> servos, List<List<Knot>> waypoints) {
    super(servos);
    this.waypoints = waypoints;
  }

  @Override
  List<Curve> curves(List<MotionJoint> joints) {
    return IntStream.range(0, joints.size())
        .mapToObj(i -> curve(joints.get(i), waypoints.get(i)))
        .toList();
  }

  private static Curve curve(MotionJoint joint, List<Knot> waypoints) {
    List<Knot> knots = new ArrayList<>(waypoints);
    // Planners put the present position first, at time 0.
    if (knots.get(0).seconds() == 0) {
      double asked = knots.remove(0).positionDeg();
      if (Math.abs(asked - joint.start().positionDeg()) > NEAR_START_DEG) {
        throw new TendonException(
            ErrorCode.OUT_OF_RANGE,
            "%1$s is at %2$s %4$s, so it cannot be at %3$s %4$s at time 0; give the first point a later time, or move there first"
                .formatted(
                    joint.name(),
                    Text.number(joint.start().positionDeg()),
                    Text.number(asked),
                    joint.type().positionUnit()));
      }
    }
    knots.add(0, joint.start());
    return Curve.through(joint.start(), Slopes.fill(knots).subList(1, knots.size()));
  }

  @Override
  String cureForHaste(List<MotionJoint> joints, double excess) {
    return "give the points there more time, or lower velocities";
  }
}
