package dev.tendon.devices.internal.servo;

import java.util.concurrent.TimeUnit;

/**
 * What a servo is meant to be doing, against which its readings are checked. For the bus thread
 * alone.
 */
public final class Intent {
  private boolean torque;
  private boolean stopDue;
  private boolean stopped;
  private boolean rampLifted;
  private boolean goalUnconfirmed;
  private long goal;
  private long goalSentAt = System.nanoTime() - TimeUnit.HOURS.toNanos(1);
  private long timeoutNanos;

  public boolean torque() {
    return torque;
  }

  /** Torque went on or off, which ends whatever was under way. */
  public void torqueIs(boolean on) {
    torque = on;
    stopDue = false;
    stopped = false;
    goalUnconfirmed = false;
    timeoutNanos = 0;
  }

  /** A goal went out. It replaces any running timeout; 0 sets none. */
  public void goalSent(long value, long timeoutMs, long now) {
    goal = value;
    goalSentAt = now;
    goalUnconfirmed = true;
    timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMs);
    stopDue = false;
    stopped = false;
  }

  public long goal() {
    return goal;
  }

  public long goalAge(long now) {
    return now - goalSentAt;
  }

  public boolean goalUnconfirmed() {
    return goalUnconfirmed;
  }

  /** The goal was read back, or is given up. Either way it is not sent again. */
  public void goalSettled() {
    goalUnconfirmed = false;
  }

  public boolean timeoutRunning() {
    return timeoutNanos > 0;
  }

  public boolean timedOut(long now) {
    return timeoutRunning() && goalAge(now) >= timeoutNanos;
  }

  /** It stays due, through an outage too, until it is read back. */
  public void demandStop() {
    stopDue = true;
    goalUnconfirmed = false;
    timeoutNanos = 0;
  }

  public boolean stopDue() {
    return stopDue;
  }

  public void stopConfirmed() {
    stopDue = false;
    stopped = true;
  }

  /** Whether it has had no goal since its last stop. */
  public boolean stopped() {
    return stopped;
  }

  /** Whether a stop set the ramp to 0, and it is still to be put back. */
  public boolean rampLifted() {
    return rampLifted;
  }

  public void setRampLifted(boolean lifted) {
    rampLifted = lifted;
  }
}
