package dev.tendon.ik;

import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_DDRM;
import org.ejml.dense.row.mult.MatrixMultProduct_DDRM;
import org.ejml.dense.row.mult.MatrixVectorMult_DDRM;

/** Steps of damped least squares towards a target, within the limits. For one thread. */
final class LeastSquares {
  private static final int ROWS = 6;

  private final Arm arm;
  private final double metresPerRadian;
  private final Transform[] frames;
  private final Vector3[] shifts;
  private final Vector3[] turns;
  private final boolean[] held;
  private final DMatrixRMaj jacobian;
  private final DMatrixRMaj error = new DMatrixRMaj(ROWS, 1);
  private final DMatrixRMaj normal;
  private final DMatrixRMaj gradient;
  private final DMatrixRMaj step;
  private final LinearSolverChol_DDRM cholesky =
      new LinearSolverChol_DDRM(new CholeskyDecompositionInner_DDRM(true));
  private Transform pose = Transform.IDENTITY;
  private double turnWeight;

  /** {@code metresPerRadian} weighs an error of orientation against one of position. */
  LeastSquares(Arm arm, double metresPerRadian) {
    this.arm = arm;
    this.metresPerRadian = metresPerRadian;
    int size = arm.size();
    frames = arm.newFrames();
    shifts = new Vector3[size];
    turns = new Vector3[size];
    held = new boolean[size];
    jacobian = new DMatrixRMaj(ROWS, size);
    normal = new DMatrixRMaj(size, size);
    gradient = new DMatrixRMaj(size, 1);
    step = new DMatrixRMaj(size, 1);
  }

  /** Returns how far the tool is from the target in metres, the weighted orientation included. */
  double measure(ToolTarget target, double[] positions) {
    pose = arm.pose(positions, frames);
    turnWeight = target.orientation() == null ? 0 : metresPerRadian;
    Vector3 shift = target.position().minus(pose.position());
    Vector3 turn = target.turnFrom(pose).times(turnWeight);
    setColumn(error, 0, shift, 1, turn, 1);
    return Math.sqrt(shift.dot(shift) + turn.dot(turn));
  }

  /**
   * Moves the positions that were just measured towards the target.
   *
   * @param damping in metres for a radian. Motion that shifts the tool by less is held back
   */
  void step(double[] positions, double damping) {
    step(positions, damping, positions, 0);
  }

  /** Also spends the joints' spare freedom on going this share of the way to {@code home}. */
  void step(double[] positions, double damping, double[] home, double share) {
    arm.rates(frames, pose.position(), shifts, turns);
    for (int i = 0; i < held.length; i++) {
      setColumn(jacobian, i, shifts[i], arm.unit(i), turns[i], arm.unit(i) * turnWeight);
    }
    Arrays.fill(held, false);
    do {
      MatrixMultProduct_DDRM.inner_small(jacobian, normal);
      MatrixVectorMult_DDRM.multTransA_small(jacobian, error, gradient);
      for (int i = 0; i < held.length; i++) {
        normal.add(i, i, damping * damping);
        gradient.plus(i, damping * damping * share * (home[i] - positions[i]) / arm.unit(i));
      }
      if (!cholesky.setA(normal)) {
        return;
      }
      cholesky.solve(gradient, step);
    } while (holdAtLimits(positions));
    for (int i = 0; i < held.length; i++) {
      positions[i] += held[i] ? 0 : step.get(i) * arm.unit(i);
    }
  }

  /** Leaves joints that would pass a limit on it, for the others to make up. Says if any would. */
  private boolean holdAtLimits(double[] positions) {
    boolean any = false;
    for (int i = 0; i < held.length; i++) {
      double wanted = positions[i] + step.get(i) * arm.unit(i);
      double allowed = arm.joint(i).clamp(wanted);
      if (!held[i] && allowed != wanted) {
        for (int row = 0; row < ROWS; row++) {
          error.minus(row, jacobian.get(row, i) * (allowed - positions[i]) / arm.unit(i));
          jacobian.set(row, i, 0);
        }
        positions[i] = allowed;
        held[i] = true;
        any = true;
      }
    }
    return any;
  }

  private static void setColumn(
      DMatrixRMaj matrix,
      int column,
      Vector3 top,
      double topScale,
      Vector3 bottom,
      double bottomScale) {
    matrix.unsafe_set(0, column, top.x() * topScale);
    matrix.unsafe_set(1, column, top.y() * topScale);
    matrix.unsafe_set(2, column, top.z() * topScale);
    matrix.unsafe_set(3, column, bottom.x() * bottomScale);
    matrix.unsafe_set(4, column, bottom.y() * bottomScale);
    matrix.unsafe_set(5, column, bottom.z() * bottomScale);
  }
}
