package dev.tendon.devices.internal.bus;

import dev.tendon.devices.internal.time.Clock;
import dev.tendon.devices.internal.time.CycleTiming;
import dev.tendon.text.Text;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** When cycles are due, and the rate that they reach. */
public final class CycleTimer implements CycleTiming {
  private static final long FIRST_WINDOW = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long WINDOW = TimeUnit.SECONDS.toNanos(1);
  // Cycles catch up after a delay, which keeps the mean rate. A short delay is spread over many
  // cycles, a longer one is made up at once, and a very long one is written off.
  private static final int CATCH_UP_SHARE = 20;
  private static final long LONGEST_SPREAD_DELAY = TimeUnit.MILLISECONDS.toNanos(4);
  private static final long LONGEST_DELAY = TimeUnit.MILLISECONDS.toNanos(50);
  // Every sleep overruns a little, which is no delay to make up for.
  private static final long USUAL_OVERRUN = TimeUnit.MICROSECONDS.toNanos(100);
  // What a scheduler, a garbage collection or a ping to nobody may add between two cycles.
  private static final long USUAL_JITTER = TimeUnit.MILLISECONDS.toNanos(30);

  // Above what a USB adapter adds at its best.
  private static final long NOTABLE_LATENCY = TimeUnit.MILLISECONDS.toNanos(3);

  private final Clock clock;
  private final long[] recentCosts = new long[4];
  private volatile long usualCost;

  private volatile double askedHz;
  private volatile double measuredHz;
  private volatile boolean wireBound;
  private final AtomicLong cycles = new AtomicLong();
  private volatile long period;
  private long due;
  private long scheduled;
  private long windowStart;
  private int windowCycles;
  private int windowOverruns;
  private long lastCost;
  private long controllersCost;

  CycleTimer(double hz, Clock clock) {
    this.clock = clock;
    ask(hz);
  }

  void ask(double hz) {
    askedHz = hz;
    period = (long) (1e9 / hz);
    restart();
  }

  /** Forgets the schedule and the rate, after a time without cycles. */
  void restart() {
    due = clock.nanos();
    scheduled = due;
    windowStart = due;
    windowCycles = 0;
    windowOverruns = 0;
    measuredHz = 0;
    wireBound = false;
  }

  /** Puts the next cycle off, as there was nobody to read. */
  void skip(long until) {
    due = until;
    scheduled = until;
  }

  public long due() {
    return due;
  }

  public long period() {
    return period;
  }

  @Override
  public long usualCost() {
    return usualCost;
  }

  @Override
  public long cycleNanos() {
    return Math.max(period, usualCost);
  }

  // A slow read and a ping may come between two cycles.
  @Override
  public long longestUsualGapNanos() {
    return cycleNanos() + 2 * usualCost + USUAL_JITTER;
  }

  /** How long the last cycle took. */
  long lastCost() {
    return lastCost;
  }

  /** That time is no part of the usual cost, or a slow controller would raise its own allowance. */
  void spentInControllers(long nanos) {
    controllersCost = nanos;
  }

  void cycleRan(long start, long end) {
    lastCost = end - start;
    noteCost(cycles.getAndIncrement());
    if (measuredHz == 0 && windowCycles == 0) {
      // The search for the servos is no part of the rate.
      windowStart = start;
    }
    plan(start, end);
    windowCycles++;
    windowOverruns += lastCost > period ? 1 : 0;
    if (end - windowStart >= (measuredHz == 0 ? FIRST_WINDOW : WINDOW)) {
      wireBound = measuredHz > 0 && period > 0 && windowOverruns * 2 > windowCycles;
      measuredHz = windowCycles * 1e9 / (end - windowStart);
      windowStart = end;
      windowCycles = 0;
      windowOverruns = 0;
    }
  }

  private void noteCost(long cycle) {
    long least = Math.max(0, lastCost - controllersCost);
    controllersCost = 0;
    recentCosts[(int) (cycle % recentCosts.length)] = least;
    for (int i = 0; i < Math.min(cycle, recentCosts.length); i++) {
      least = Math.min(least, recentCosts[i]);
    }
    usualCost = least;
  }

  private void plan(long start, long end) {
    long late = Math.max(0, start - due - USUAL_OVERRUN);
    long spread = due + late + period - period / CATCH_UP_SHARE;
    scheduled += period;
    if (end - scheduled > LONGEST_DELAY) {
      scheduled = Math.max(start + period - end, 0) + end;
    }
    due = scheduled + Math.max(0, Math.min(spread - scheduled, LONGEST_SPREAD_DELAY));
  }

  public double measuredHz() {
    return measuredHz;
  }

  long cycles() {
    return cycles.get();
  }

  boolean wireBound() {
    return wireBound;
  }

  /** {@code latencyNanos} is what the adapter adds to each exchange. */
  String shortfall(long latencyNanos) {
    // No baud rate mends a cycle that is mostly spent waiting for the adapter.
    String cure =
        latencyNanos > Math.max(period / 2, NOTABLE_LATENCY)
            ? "the adapter or network adds "
                + Math.round(latencyNanos / 1e6)
                + " ms to each exchange, so set a USB adapter's latency timer to 1 ms; "
            : "";
    return "the wire allows "
        + Math.round(measuredHz)
        + " Hz of the "
        + Text.number(askedHz)
        + " Hz asked for; "
        + cure
        + "the tune operation raises the baud rate and removes the return delay";
  }
}
