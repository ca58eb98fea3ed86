package dev.tendon.ik;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** Follows the tool along a line in small, even steps, while it turns evenly about one axis. */
public final class StraightLine {
  private static final double STEP_M = 0.001;
  private static final double STEP_RAD = Math.toRadians(0.25);
  private static final int FEWEST_STEPS = 4;
  private static final double LONGEST_M = 20;
  // A joint that needs more for one step has almost no hold on the tool: that is a singularity.
  private static final double LONGEST_JOINT_STEP = Math.toRadians(3);
  // The position comes first. An arm of five joints cannot keep exactly to the turn.
  private static final double METRES_PER_RADIAN = 0.03;
  private static final double TOLERANCE_RAD = Math.toRadians(0.5);
  // Keeps a wrist that is nearly straight from spinning to mend the rounding of the readings.
  private static final double DAMPING = 0.001;
  private static final int CORRECTIONS = 3;

  private final Arm limited;
  private final Arm arm;
  private final ToolTarget target;
  private final double[] start;
  private final Transform from;
  private final Vector3 shift;
  private final Vector3 turn;

  private StraightLine(Arm arm, ToolTarget target, double[] start) {
    limited = arm;
    // A joint that stands outside its limits may come back in, and go no further out.
    this.arm =
        arm.withLimits(
            i -> {
              JointLimits joint = arm.joint(i);
              return joint.withRange(
                  Math.min(joint.lower(), start[i]), Math.max(joint.upper(), start[i]));
            });
    this.target = target;
    this.start = start;
    from = arm.pose(start);
    shift = target.position().minus(from.position());
    turn = target.turnFrom(from);
  }

  /**
   * The joints' positions at each step, the first of them {@code start}. Refuses with {@code
   * out_of_range}, and says where, if the tool cannot keep to the line.
   */
  public static List<double[]> follow(Arm arm, ToolTarget target, double[] start) {
    return new StraightLine(arm, target, start).follow();
  }

  private List<double[]> follow() {
    if (shift.length() > LONGEST_M) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "the line to %s is over 20 m long; give position_m in metres"
              .formatted(ToolTarget.describe(target.position())));
    }
    int count =
        (int)
            Math.max(
                FEWEST_STEPS,
                Math.ceil(Math.max(shift.length() / STEP_M, turn.length() / STEP_RAD)));
    LeastSquares steps = new LeastSquares(arm, METRES_PER_RADIAN);
    List<double[]> points = new ArrayList<>(List.of(start));
    for (int i = 1; i <= count; i++) {
      ToolTarget waypoint = at((double) i / count);
      double[] last = points.get(i - 1);
      double[] next = advance(steps, waypoint, last);
      if (!keepsToLine(waypoint, last, next)) {
        throw refusal((i - 1.0) / count, obstacle(waypoint, last));
      }
      points.add(next);
    }
    double[] end = points.get(count);
    if (!target.isMetBy(arm.pose(end), IkSolver.TOLERANCE_M, IkSolver.TOLERANCE_RAD)) {
      // Only what the way allows for is missing, but the target must exist as for any move.
      var unused = Reach.solve(arm, target, end);
    }
    return points;
  }

  private ToolTarget at(double share) {
    return new ToolTarget(
        from.position().plus(shift.times(share)),
        target.orientation() == null
            ? null
            : Quaternion.ofRotationVector(turn.times(share)).times(from.orientation()));
  }

  private static double[] advance(LeastSquares steps, ToolTarget waypoint, double[] last) {
    double[] next = last.clone();
    for (int i = 0; i < CORRECTIONS; i++) {
      var unused = steps.measure(waypoint, next);
      steps.step(next, DAMPING);
    }
    return next;
  }

  private boolean keepsToLine(ToolTarget waypoint, double[] last, double[] next) {
    return !leaps(last, next)
        && waypoint.isMetBy(arm.pose(next), IkSolver.TOLERANCE_M, TOLERANCE_RAD);
  }

  private boolean leaps(double[] last, double[] next) {
    int joint = arm.furthestMoved(last, next);
    return Math.abs(next[joint] - last[joint]) > LONGEST_JOINT_STEP * arm.unit(joint);
  }

  /** What keeps the tool from the next waypoint. */
  private String obstacle(ToolTarget waypoint, double[] last) {
    Arm unlimited = arm.withoutLimits();
    double[] next = advance(new LeastSquares(unlimited, METRES_PER_RADIAN), waypoint, last);
    OptionalInt outside = arm.furthestOut(next);
    if (outside.isPresent() && keepsToLine(waypoint, last, next)) {
      JointLimits joint = arm.joint(outside.getAsInt());
      return "%s would pass its limit of %s"
          .formatted(joint.name(), joint.describe(joint.clamp(next[outside.getAsInt()])));
    }
    IkSolver solver = new IkSolver(unlimited);
    double[] leap = leaps(last, next) ? next : solver.nearest(waypoint, last).orElse(null);
    if (leap != null) {
      return "the arm is at a singularity, where %s would have to leap"
          .formatted(arm.joint(arm.furthestMoved(last, leap)).name());
    }
    return waypoint.orientation() != null
            && solver.nearest(new ToolTarget(waypoint.position(), null), last).isPresent()
        ? "the arm cannot give the tool the orientation that is due there"
        : "the line leaves the arm's reach";
  }

  private TendonException refusal(double share, String obstacle) {
    String where =
        "%s %% of the way along the line, at %s, %s"
            .formatted((int) (100 * share), ToolTarget.describe(at(share).position()), obstacle);
    return new TendonException(
        ErrorCode.OUT_OF_RANGE,
        new IkSolver(limited).nearest(target, start).isPresent()
            ? where + "; leave out straight, or go by way of another point"
            : Reach.whyNot(limited, target, start) + ". Before that, " + where);
  }
}
