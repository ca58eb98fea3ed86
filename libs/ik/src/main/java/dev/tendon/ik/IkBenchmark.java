package dev.tendon.ik;

import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Transform;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * How the solver did on the poses of random joint positions, each from zero. The times take in the
 * failures and the compiler's warm-up.
 *
 * @param solved how many solutions were within the limits, 0.01 mm and 0.00001 rad
 */
public record IkBenchmark(int poses, int solved, double meanMs, double longestMs) {
  private static final double TOLERANCE = 1e-5;

  /** The same seed gives the same poses. */
  public static IkBenchmark run(Arm arm, int poses, long seed, boolean withOrientation) {
    // Split off, so that no seed gives the series from which the solver takes its starts.
    SplittableRandom random = new SplittableRandom(seed).split();
    double[] zero = new double[arm.size()];
    int solved = 0;
    long total = 0;
    long longest = 0;
    for (int i = 0; i < poses; i++) {
      Transform pose = arm.pose(randomPositions(arm, random));
      ToolTarget target =
          new ToolTarget(pose.position(), withOrientation ? pose.orientation() : null);
      long begin = System.nanoTime();
      Optional<double[]> found = new IkSolver(arm).nearest(target, zero);
      long took = System.nanoTime() - begin;
      total += took;
      longest = Math.max(longest, took);
      if (found.isPresent()
          && arm.furthestOut(found.get()).isEmpty()
          && target.isMetBy(arm.pose(found.get()), TOLERANCE, TOLERANCE)) {
        solved++;
      }
    }
    return new IkBenchmark(poses, solved, total / 1e6 / poses, longest / 1e6);
  }

  /** A side without a limit ends half a turn from zero. */
  static double[] randomPositions(Arm arm, SplittableRandom random) {
    double[] positions = new double[arm.size()];
    for (int i = 0; i < positions.length; i++) {
      JointLimits joint = arm.joint(i);
      double lowest = Double.isFinite(joint.lower()) ? joint.lower() : joint.clamp(-Math.PI);
      double highest = Double.isFinite(joint.upper()) ? joint.upper() : joint.clamp(Math.PI);
      positions[i] = lowest + (highest - lowest) * random.nextDouble();
    }
    return positions;
  }
}
