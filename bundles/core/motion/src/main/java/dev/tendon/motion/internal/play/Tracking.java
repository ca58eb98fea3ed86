package dev.tendon.motion.internal.play;

import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.curve.Curve;
import org.jspecify.annotations.Nullable;

/**
 * Judges from one joint's fresh readings whether it has arrived, or is blocked. It keeps the
 * course's time, so a pause of the node or a bus counts for nothing.
 */
final class Tracking {
  private static final double FINEST_DEG = 0.02;
  private static final double ALLOWED_LAG_DEG = 3;
  private static final double SETTLING_SECONDS = 0.3;
  private static final double BLOCKED_SECONDS = 1;
  // On a slow bus, time alone would count a joint as blocked that has hardly been asked to move.
  private static final int LEAST_READINGS = 4;
  private static final double LONGEST_ARRIVAL_SECONDS = 30;
  // A longer gap between two readings is a pause, or a very slow bus, and counts only this much.
  private static final double LONGEST_STEP_SECONDS = 0.25;

  final String unit;
  private final double noiseDeg;
  private final double toleranceDeg;
  private final Streak near = new Streak();
  private final Streak stuck = new Streak();
  private long readAtMs = Long.MIN_VALUE;
  private double positionDeg;
  private double stuckAtDeg;
  private boolean exact;
  // The course's clock stops at its end, so the time from there on is added up from readings.
  private double overtimeSeconds;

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

  Tracking(MotionJoint joint, Tolerances tolerances) {
    unit = joint.type().positionUnit();
    noiseDeg = Math.max(FINEST_DEG, 1.5 * joint.pulseDeg());
    toleranceDeg = Math.max(tolerances.of(joint.type()), noiseDeg);
    positionDeg = joint.start().positionDeg();
  }

  /** {@code state} is null while the joint is offline. */
  void note(@Nullable ServoState state, Curve curve, double courseSeconds) {
    if (state == null) {
      exact = false;
      near.note(false, courseSeconds);
      return;
    }
    if (state.timeMs() == readAtMs) {
      return;
    }
    boolean over = courseSeconds >= curve.end().seconds();
    if (over && readAtMs != Long.MIN_VALUE) {
      double step = (state.timeMs() - readAtMs) / 1e3;
      overtimeSeconds += Math.max(0, Math.min(step, LONGEST_STEP_SECONDS));
    }
    double seconds = courseSeconds + overtimeSeconds;
    readAtMs = state.timeMs();
    positionDeg = state.positionDeg();
    double error = Math.abs(curve.position(courseSeconds) - positionDeg);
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

  double overtimeSeconds() {
    return overtimeSeconds;
  }

  boolean arrived() {
    return exact || near.lasted(SETTLING_SECONDS);
  }

  /** Whether it stands off its path, or does not settle. */
  boolean blocked() {
    return stuck.lasted(BLOCKED_SECONDS)
        || (!arrived() && overtimeSeconds > LONGEST_ARRIVAL_SECONDS);
  }
}
