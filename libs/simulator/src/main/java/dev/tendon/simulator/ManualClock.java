package dev.tendon.simulator;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** A clock, in nanoseconds, that moves only when told to. */
public final class ManualClock implements LongSupplier {
  private final AtomicLong nanos = new AtomicLong();

  public void advance(Duration time) {
    nanos.addAndGet(time.toNanos());
  }

  void advanceNanos(long time) {
    nanos.addAndGet(time);
  }

  @Override
  public long getAsLong() {
    return nanos.get();
  }
}
