package dev.tendon.devices.internal.time;

import java.util.concurrent.TimeUnit;

/** The time for which the node has run since the first look. A pause of the node counts little. */
public final class RunningTime {
  // A bus looks far more often than this, even while it waits for silent servos.
  private static final long LONGEST_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private boolean started;
  private long lookedAt;
  private long nanos;

  public long nanosAt(long now) {
    if (started) {
      nanos += Math.min(now - lookedAt, LONGEST_GAP_NANOS);
    }
    started = true;
    lookedAt = now;
    return nanos;
  }
}
