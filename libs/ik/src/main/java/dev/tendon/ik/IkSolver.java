package dev.tendon.ik;

import dev.tendon.urdf.JointLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Finds the positions of the joints that meet a target and are nearest to the present ones. It
 * descends from the present pose and from a fixed series of others, so a question always gets the
 * same answer. For one thread.
 */
public final class IkSolver {
  /** With fewer than six joints, a target that was rounded can only be met nearly. */
  static final double TOLERANCE_M = 1e-4;

  static final double TOLERANCE_RAD = Math.toRadians(0.05);

  private static final double METRES_PER_RADIAN = 0.15;
  private static final double EXACT = 1e-6;
  // An exact solution wins over a near miss unless it is this much further away, in radians.
  private static final double NEAR_MISS_COST = 0.5;
  private static final int MOST_STARTS = 300;
  // After a new solution, for each that has been found: where there are several, there may be more.
  private static final int FURTHER_STARTS = 18;
  private static final double SAME_COST = 0.01;
  private static final int MOST_STEPS = 100;
  private static final int MOST_IDLE_STEPS = 3;
  private static final double PROGRESS = 0.9;
  private static final double DAMPING_PER_ERROR = 0.3;
  private static final double LEAST_DAMPING = 1e-5;
  private static final int MOST_SLIDES = 40;
  private static final double SMALLEST_SLIDE = 1e-3;

  private final Arm arm;
  private final Arm unwound;
  private final LeastSquares steps;
  private final LeastSquares boundedSteps;

  public IkSolver(Arm arm) {
    this.arm = arm;
    // A joint that may go right round never has to stop at a limit: its turn is chosen afterwards.
    unwound =
        arm.withLimits(
            i -> {
              JointLimits joint = arm.joint(i);
              return arm.isPeriodic(i) && joint.upper() - joint.lower() >= Arm.TURN
                  ? JointLimits.none(joint.name(), joint.type())
                  : joint;
            });
    steps = new LeastSquares(unwound, METRES_PER_RADIAN);
    boundedSteps = new LeastSquares(arm, METRES_PER_RADIAN);
  }

  /** Empty if the target cannot be met within the limits. */
  public Optional<double[]> nearest(ToolTarget target, double[] present) {
    SplittableRandom random = new SplittableRandom(0);
    double[] best = null;
    double bestCost = Double.POSITIVE_INFINITY;
    List<Double> costs = new ArrayList<>();
    int lastStart = MOST_STARTS;
    for (int start = 0; start <= lastStart; start++) {
      // Whatever is nearer than the best so far lies within its distance.
      double[] positions = start == 0 ? arm.clamp(present) : near(present, bestCost, random);
      double miss = descend(steps, target, positions);
      if (!meets(target, positions, miss)) {
        continue;
      }
      takeNearestTurns(positions, present);
      slideNearer(target, positions, present, miss);
      double cost = arm.distance(present, positions) + (miss > EXACT ? NEAR_MISS_COST : 0);
      if (cost < bestCost - SMALLEST_SLIDE) {
        best = positions;
        bestCost = cost;
      }
      if (costs.stream().noneMatch(known -> Math.abs(known - cost) < SAME_COST)) {
        costs.add(cost);
        lastStart = Math.min(MOST_STARTS, start + FURTHER_STARTS * costs.size());
      }
    }
    return Optional.ofNullable(best);
  }

  /** The positions that miss a target by the least. */
  double[] closest(ToolTarget target, double[] present) {
    SplittableRandom random = new SplittableRandom(0);
    double[] best = present;
    double least = Double.POSITIVE_INFINITY;
    for (int start = 0; start < FURTHER_STARTS; start++) {
      double[] positions =
          start == 0 ? arm.clamp(present) : near(present, Double.POSITIVE_INFINITY, random);
      // Far from the target only heavy damping settles.
      for (int i = 0; i < MOST_STEPS; i++) {
        double miss = steps.measure(target, positions);
        if (miss < least - EXACT) {
          least = miss;
          best = positions.clone();
        }
        steps.step(positions, Math.sqrt(miss) + LEAST_DAMPING);
      }
    }
    return best;
  }

  private boolean meets(ToolTarget target, double[] positions, double miss) {
    return miss <= EXACT || target.isMetBy(arm.pose(positions), TOLERANCE_M, TOLERANCE_RAD);
  }

  private double[] near(double[] present, double radius, SplittableRandom random) {
    double[] positions = new double[arm.size()];
    for (int i = 0; i < positions.length; i++) {
      JointLimits joint = unwound.joint(i);
      double span = joint.upper() - joint.lower();
      double furthest = Double.isFinite(span) ? span : arm.isPeriodic(i) ? Math.PI : Arm.TURN;
      double reach = Math.min(radius * arm.unit(i), furthest);
      double lowest = joint.clamp(joint.clamp(present[i]) - reach);
      double highest = joint.clamp(joint.clamp(present[i]) + reach);
      positions[i] = lowest + (highest - lowest) * random.nextDouble();
    }
    return positions;
  }

  /** Steps until the target is met or comes no nearer, and returns by how much it is missed. */
  private static double descend(LeastSquares steps, ToolTarget target, double[] positions) {
    double miss = steps.measure(target, positions);
    double least = miss;
    for (int i = 0, idle = 0; i < MOST_STEPS && idle < MOST_IDLE_STEPS && miss > EXACT / 10; i++) {
      steps.step(positions, DAMPING_PER_ERROR * miss + LEAST_DAMPING);
      miss = steps.measure(target, positions);
      idle = miss < PROGRESS * least ? 0 : idle + 1;
      least = Math.min(least, miss);
    }
    return miss;
  }

  private void takeNearestTurns(double[] positions, double[] present) {
    for (int i = 0; i < positions.length; i++) {
      if (arm.isPeriodic(i)) {
        JointLimits joint = arm.joint(i);
        double fewest = Math.ceil((joint.lower() - positions[i]) / Arm.TURN);
        double most = Math.floor((joint.upper() - positions[i]) / Arm.TURN);
        double wanted = Math.rint((present[i] - positions[i]) / Arm.TURN);
        positions[i] =
            joint.clamp(positions[i] + Arm.TURN * Math.max(fewest, Math.min(most, wanted)));
      }
    }
  }

  /** Where the joints have freedom to spare, moves them nearer while the tool stays on target. */
  private void slideNearer(ToolTarget target, double[] positions, double[] present, double miss) {
    double share = 1;
    for (int i = 0; i < MOST_SLIDES; i++) {
      double[] trial = positions.clone();
      var unused = boundedSteps.measure(target, trial);
      boundedSteps.step(trial, LEAST_DAMPING, present, share);
      if (arm.distance(positions, trial) < SMALLEST_SLIDE) {
        return;
      }
      double trialMiss = descend(boundedSteps, target, trial);
      if (trialMiss <= Math.max(miss, EXACT)
          && meets(target, trial, trialMiss)
          && arm.distance(present, trial) < arm.distance(present, positions)) {
        System.arraycopy(trial, 0, positions, 0, trial.length);
      } else {
        share /= 2;
      }
    }
  }
}
