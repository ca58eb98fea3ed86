package dev.tendon.ik;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Transform;
import java.util.Optional;
import java.util.OptionalInt;

/** Solves for a target, or says what keeps the tool from it. */
public final class Reach {
  private static final int JOINTS_FOR_ANY_ORIENTATION = 6;

  private Reach() {}

  /** The nearest solution. Refuses with {@code out_of_range} if there is none. */
  public static double[] solve(Arm arm, ToolTarget target, double[] present) {
    return new IkSolver(arm)
        .nearest(target, present)
        .orElseThrow(
            () -> new TendonException(ErrorCode.OUT_OF_RANGE, whyNot(arm, target, present)));
  }

  /** For a target that has no solution. */
  static String whyNot(Arm arm, ToolTarget target, double[] present) {
    String point = ToolTarget.describe(target.position());
    IkSolver solver = new IkSolver(arm);
    ToolTarget anyWay = new ToolTarget(target.position(), null);
    boolean reachesPoint =
        target.orientation() != null && solver.nearest(anyWay, present).isPresent();
    double[] closest = solver.closest(reachesPoint ? target : anyWay, present);
    Transform best = arm.pose(closest);
    String cure =
        reachesPoint
            ? "choose another orientation, or leave it out"
            : "the nearest point in reach is %s, %s mm away"
                .formatted(
                    ToolTarget.describe(best.position()),
                    ToolTarget.rounded(
                        1000 * best.position().minus(target.position()).length(), 10));
    Optional<double[]> unlimited =
        new IkSolver(arm.withoutLimits()).nearest(reachesPoint ? target : anyWay, closest);
    OptionalInt outside = unlimited.map(arm::furthestOut).orElse(OptionalInt.empty());
    String refusal =
        "the tool cannot reach " + point + (reachesPoint ? " in that orientation" : "");
    if (outside.isPresent()) {
      JointLimits joint = arm.joint(outside.getAsInt());
      double needed = unlimited.orElseThrow()[outside.getAsInt()];
      return "%s, as %s would have to be at %s, past its limit of %s; %s"
          .formatted(
              refusal,
              joint.name(),
              joint.describe(needed),
              joint.describe(joint.clamp(needed)),
              cure);
    }
    return refusal
        + (reachesPoint && arm.size() < JOINTS_FOR_ANY_ORIENTATION
            ? ", as an arm of %s joints has only some".formatted(arm.size())
            : "")
        + "; "
        + cure;
  }
}
