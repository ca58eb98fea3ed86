package dev.tendon.protocol2.internal;

/**
 * Follows the delay that adapter, network and scheduler add, and says how long to allow for it.
 *
 * <p>A stall and a slow line begin alike, with a reply that is long overdue. But a stall ends in
 * one burst of replies, and a slow line goes on. So a delay raises the peak by one step at most,
 * and is allowed for in full only while late replies keep coming and no prompt one does.
 */
final class Latency {
  private static final long FLOOR = 4_000_000;

  /** Gives a first allowance of 25 ms, enough for an FTDI adapter as it leaves the factory. */
  private static final long FIRST_PEAK = 14_000_000;

  /** Bounds what repeated stalls can add to the typical delay. */
  private static final long JITTER_CEILING = 250_000_000;

  private static final long LONGEST_CREDIBLE = 2_000_000_000;
  private static final double FADE_NANOS = 700e6;
  private static final int SMOOTHING = 8;

  private long typical;
  private boolean measured;
  private long peak = FIRST_PEAK;
  private long peakUpdatedAt;

  /** A delay above the peak, which is allowed for until the next prompt reply. */
  private long provisional;

  // The present run of late replies, which a reply in time ends.
  private boolean behind;
  private long behindSince;
  private long longestLate;

  /** Notes by how much an exchange that got all its replies outlasted the wire's own time. */
  void measured(long delay, long now) {
    long sample = Math.max(0, Math.min(delay, Math.min(allowance(), LONGEST_CREDIBLE)));
    typical = measured ? typical + (sample - typical) / SMOOTHING : sample;
    measured = true;
    updatePeak(sample, now);
  }

  /** Notes a reply that came while its exchange still waited for it. */
  void inTime(long delay) {
    behind = false;
    if (delay <= usualAllowance()) {
      provisional = 0;
    }
  }

  /** Notes a reply that came after its exchange had timed out. */
  void late(long delay, long now) {
    if (delay <= typical || delay > LONGEST_CREDIBLE) {
      return;
    }
    if (!behind) {
      behind = true;
      behindSince = now;
      longestLate = 0;
      updatePeak(delay, now);
    }
    longestLate = Math.max(longestLate, delay);
    // Twice, so that the timeout recedes faster than time passes while late replies keep coming.
    assume(Math.min(longestLate, 2 * (now - behindSince)));
  }

  /** Allows for this delay until the next prompt reply. */
  void assume(long delay) {
    provisional = Math.max(provisional, Math.min(delay, LONGEST_CREDIBLE));
  }

  long typical() {
    return typical;
  }

  long allowance() {
    return Math.max(usualAllowance(), withMargin(provisional));
  }

  private long usualAllowance() {
    return Math.min(withMargin(peak), JITTER_CEILING + 2 * typical);
  }

  private void updatePeak(long delay, long now) {
    long sample = Math.min(delay, usualAllowance());
    // The peak fades with time, so that a fast cycle remembers jitter as long as a slow one.
    double fade = Math.min((now - peakUpdatedAt) / FADE_NANOS, 1.0 / SMOOTHING);
    peak = Math.max(sample, peak - (long) ((peak - sample) * fade));
    peakUpdatedAt = now;
  }

  private static long withMargin(long delay) {
    return FLOOR + delay * 3 / 2;
  }
}
