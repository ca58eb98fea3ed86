package dev.tendon.mqtt.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Pairs the two copies of each stop, one from either connection, so that it runs once. While only
 * the urgent copy has come, whatever arrives on the ordinary connection is older than that stop.
 */
final class StopOrder {
  // No copy lags longer on a live connection; one that has not come by then was dropped.
  private static final long PATIENCE_NANOS =
      BridgeConnection.STALL_NANOS + TimeUnit.MILLISECONDS.toNanos(500);

  private final LongSupplier clock;
  private final Deque<Copy> urgentOnly = new ArrayDeque<>();
  private final Deque<Copy> ordinaryOnly = new ArrayDeque<>();

  StopOrder(LongSupplier clock) {
    this.clock = clock;
  }

  /** Whether this copy of a stop is the first to arrive. */
  boolean isFirst(InboundMessage stop, boolean urgent) {
    forgetOld();
    int content = 31 * Arrays.hashCode(stop.payload()) + Boolean.hashCode(stop.retained());
    for (Iterator<Copy> other = (urgent ? ordinaryOnly : urgentOnly).iterator();
        other.hasNext(); ) {
      if (other.next().content() == content) {
        other.remove();
        return false;
      }
    }
    (urgent ? urgentOnly : ordinaryOnly).add(new Copy(content, clock.getAsLong()));
    return true;
  }

  boolean isOvertaken() {
    forgetOld();
    return !urgentOnly.isEmpty();
  }

  private void forgetOld() {
    forgetOld(urgentOnly);
    forgetOld(ordinaryOnly);
  }

  private void forgetOld(Deque<Copy> copies) {
    while (!copies.isEmpty() && clock.getAsLong() - copies.element().at() > PATIENCE_NANOS) {
      copies.remove();
    }
  }

  private record Copy(int content, long at) {}
}
