package dev.tendon.protocol2.internal;

/** Follows the delay that adapter, network and scheduler add, and says how long to allow for it. */
final class Latency {
  private static final long FLOOR = 4_000_000;

  /** Gives a first allowance of 25 ms, enough for an FTDI adapter as it leaves the factory. */
  private static final long FIRST_PEAK = 14_000_000;

  /** One stall must not make every later timeout as long. A line that is always slow may. */
  private static final long STALL_CEILING = 250_000_000;

  private static final long LONGEST_CREDIBLE = 2_000_000_000;
  private static final double FADE_NANOS = 700e6;
  private static final int SMOOTHING = 8;

  private long typical;
  private long peak = FIRST_PEAK;
  private long measuredAt;
  private boolean measured;

  /** Notes by how much an exchange outlasted the wire's own time. */
  void measured(long excess, long now) {
    long sample = Math.max(0, Math.min(excess, LONGEST_CREDIBLE));
    typical = measured ? typical + (sample - typical) / SMOOTHING : sample;
    measured = true;
    // The peak fades with time, so that a fast cycle remembers jitter as long as a slow one.
    double fade = Math.min((now - measuredAt) / FADE_NANOS, 1.0 / SMOOTHING);
    peak = Math.max(sample, peak - (long) ((peak - sample) * fade));
    measuredAt = now;
  }

  /** Notes a delay that is only a lower bound, as that of a late reply is. */
  void atLeast(long excess, long now) {
    if (excess > typical && excess <= LONGEST_CREDIBLE) {
      measured(excess, now);
    }
  }

  long typical() {
    return typical;
  }

  long allowance() {
    return Math.min(FLOOR + peak * 3 / 2, STALL_CEILING + 2 * typical);
  }
}
