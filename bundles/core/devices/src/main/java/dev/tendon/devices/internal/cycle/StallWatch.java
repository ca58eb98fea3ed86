package dev.tendon.devices.internal.cycle;

import java.util.concurrent.TimeUnit;

/**
 * Tells when a stall has lengthened the timeouts. A ping to an unused ID would then hold the bus,
 * and any stop, for as long as the stall did.
 */
final class StallWatch {
  private static final long HARMLESS_RISE = TimeUnit.MILLISECONDS.toNanos(10);
  // After this long it was no stall: the line has become slower.
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);

  private long usualTimeout;
  private long raisedSince;
  private boolean raised;

  boolean lingers(long timeout, long now) {
    if (!raised) {
      raisedSince = now;
    }
    raised =
        usualTimeout > 0
            && timeout > 2 * usualTimeout + HARMLESS_RISE
            && now - raisedSince < PATIENCE;
    if (!raised) {
      usualTimeout = timeout;
    }
    return raised;
  }
}
