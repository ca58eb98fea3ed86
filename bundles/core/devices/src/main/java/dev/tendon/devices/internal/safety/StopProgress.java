package dev.tendon.devices.internal.safety;

import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.CommandedState;
import java.util.concurrent.TimeUnit;

/** What can truly be said of one servo's stop. */
@Enforces(Rule.ANSWERS_ARE_TRUE)
public enum StopProgress {
  /** It stands, is limp, or has been given a newer goal. */
  OVER,
  PENDING,
  UNREACHED,
  MOVING,
  /** It was meant to hold its position, and could not. */
  LIMP;

  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

  public static StopProgress of(Actuator actuator, long waitedNanos) {
    CommandedState commanded = actuator.commanded();
    if (commanded.hold().failed() && !commanded.stopDue()) {
      return LIMP;
    }
    if (!commanded.hold().pending() && (!commanded.stopping() || !commanded.torque())) {
      return OVER;
    }
    if (!reachable(actuator)) {
      return UNREACHED;
    }
    // A silent servo on a slow bus must not use up the patience before the first attempt.
    if (waitedNanos < PATIENCE_NANOS || (commanded.stopDue() && !commanded.stopMissed())) {
      return PENDING;
    }
    return commanded.stopDue() ? UNREACHED : MOVING;
  }

  static boolean reachable(Actuator actuator) {
    return actuator.device().online() && actuator.readable();
  }
}
