package dev.tendon.motion.internal.sequence;

import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Mover;

/** Judges from fresh readings when a joint has come to rest, at its goal or against something. */
final class Standstill {
  private static final long STILL_MS = 300;
  private static final int LEAST_READINGS = 4;
  // A joint may hunt about its goal by this much, in degrees or millimetres.
  private static final double NEAR = 1;

  private final Servo servo;
  private long readAtMs = Long.MIN_VALUE;
  private double position = Double.NaN;
  private long sinceMs;
  private int readings;

  Standstill(Servo servo) {
    this.servo = servo;
  }

  /** A reading may be this far off without any motion. */
  static double noise(Servo servo) {
    return Math.max(0.02, 1.5 * MotionJoint.pulseOf(servo));
  }

  static double offGoal(ServoState state) {
    return state.goal() == null || state.mode() == null || !state.mode().holdsPosition()
        ? Double.POSITIVE_INFINITY
        : Math.abs(state.goal().value() - state.positionDeg());
  }

  boolean reached(ServoState state) {
    boolean still = Mover.speed(servo, state) == 0;
    if (state.timeMs() != readAtMs) {
      readAtMs = state.timeMs();
      boolean stays =
          Math.abs(state.positionDeg() - position) <= (offGoal(state) <= NEAR ? NEAR : noise(servo))
              && (still || offGoal(state) <= NEAR);
      if (!stays) {
        position = state.positionDeg();
        sinceMs = readAtMs;
        readings = 0;
      }
      readings++;
    }
    return (still && offGoal(state) <= noise(servo))
        || (readings >= LEAST_READINGS && Math.abs(readAtMs - sinceMs) >= STILL_MS);
  }
}
