package dev.tendon.motion.internal.play;

import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.curve.Curve;

/** Judges from one joint's readings whether it has arrived, or is blocked. */
final class Tracking {
  private static final double FINEST_DEG = 0.02;
  private static final double ALLOWED_LAG_DEG = 3;
  private static final double SETTLING_SECONDS = 0.3;
  private static final double BLOCKED_SECONDS = 1;
  // On a slow bus, time alone would condemn a joint that has hardly been asked to move.
  private static final int LEAST_READINGS = 4;

  private final double noiseDeg;
  private final double toleranceDeg;
  private final Streak near = new Streak();
  private final Streak stuck = new Streak();
  private long readAtMs = Long.MIN_VALUE;
  private double positionDeg;
  private double stuckAtDeg;
  private boolean exact;

  /** For how long, and in how many readings, something has held. */
  private static final class Streak {
    private int readings;
    private double first;
    private double last;

    void note(boolean holds, double seconds) {
      readings = holds ? readings + 1 : 0;
      first = readings == 1 ? seconds : first;
      last = seconds;
    }

    boolean lasted(double seconds) {
      return readings >= LEAST_READINGS && last - first >= seconds;
    }
  }

  Tracking(MotionJoint joint, double toleranceDeg) {
    noiseDeg = Math.max(FINEST_DEG, 1.5 * joint.pulseDeg());
    this.toleranceDeg = Math.max(toleranceDeg, noiseDeg);
    positionDeg = joint.start().positionDeg();
  }

  void note(ServoState state, Curve curve, double seconds) {
    if (state.timeMs() == readAtMs) {
      return;
    }
    readAtMs = state.timeMs();
    positionDeg = state.positionDeg();
    boolean over = seconds >= curve.end().seconds();
    double error = Math.abs(curve.position(seconds) - positionDeg);
    exact = over && error <= Math.min(noiseDeg, toleranceDeg);
    // A load keeps a joint a little off its goal for good.
    near.note(over && error <= toleranceDeg, seconds);
    boolean moved = Math.abs(positionDeg - stuckAtDeg) > noiseDeg;
    stuckAtDeg = moved ? positionDeg : stuckAtDeg;
    stuck.note(!moved && error > Math.max(toleranceDeg, over ? 0 : ALLOWED_LAG_DEG), seconds);
  }

  double positionDeg() {
    return positionDeg;
  }

  boolean arrived() {
    return exact || near.lasted(SETTLING_SECONDS);
  }

  boolean blocked() {
    return stuck.lasted(BLOCKED_SECONDS);
  }
}
