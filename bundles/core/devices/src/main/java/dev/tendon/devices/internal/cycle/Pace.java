package dev.tendon.devices.internal.cycle;

import dev.tendon.text.Text;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** When cycles are due, and the rate that they reach. */
public final class Pace {
  private static final long FIRST_WINDOW = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long WINDOW = TimeUnit.SECONDS.toNanos(1);
  // A delay is made up for, which keeps the mean rate. Up to the gentle debt that takes many
  // cycles,
  // each a twentieth early, and beyond it they follow at once. A long delay is written off.
  private static final int GENTLE_SHARE = 20;
  private static final long GENTLE_DEBT = TimeUnit.MILLISECONDS.toNanos(4);
  private static final long LONGEST_DEBT = TimeUnit.MILLISECONDS.toNanos(50);
  // Every sleep overruns a little, which is no delay to make up for.
  private static final long USUAL_OVERRUN = TimeUnit.MICROSECONDS.toNanos(100);

  private volatile double askedHz;
  private volatile double measuredHz;
  private volatile boolean wireBound;
  private final AtomicLong cycles = new AtomicLong();
  private long period;
  private long due = System.nanoTime();
  private long scheduled = due;
  private long windowStart = due;
  private int windowCycles;
  private int windowOverruns;
  private long lastCost;

  Pace(double hz) {
    ask(hz);
  }

  void ask(double hz) {
    askedHz = hz;
    period = (long) (1e9 / hz);
    restart();
  }

  /** Forgets the schedule and the rate, after a time without cycles. */
  void restart() {
    due = System.nanoTime();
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

  long due() {
    return due;
  }

  long period() {
    return period;
  }

  /** Whether the wire sets the rate, and the cycle after the running one is due already. */
  boolean flatOut(long now) {
    return (period == 0 || wireBound) && now - due >= period;
  }

  /** How long the last cycle's reading took. */
  long lastCost() {
    return lastCost;
  }

  void cycleRan(long start, long end) {
    cycles.incrementAndGet();
    lastCost = end - start;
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

  private void plan(long start, long end) {
    long late = Math.max(0, start - due - USUAL_OVERRUN);
    long gently = due + late + period - period / GENTLE_SHARE;
    scheduled += period;
    if (end - scheduled > LONGEST_DEBT) {
      scheduled = Math.max(start + period - end, 0) + end;
    }
    due = scheduled + Math.max(0, Math.min(gently - scheduled, GENTLE_DEBT));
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

  String shortfall() {
    return "the wire allows "
        + Math.round(measuredHz)
        + " Hz of the "
        + Text.number(askedHz)
        + " Hz asked for; the tune operation raises the baud rate and removes the return delay";
  }
}
