package dev.tendon.mqtt.internal;

import dev.tendon.text.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a flood of one operation from filling the queue that all requests share, where it would
 * shut out every other, {@code clear_stop} among them.
 */
final class RequestQuota {
  static final int MOST_WHILE_FLOODING = 16;
  static final long FLOOD_ENDS_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final Map<String, Usage> byOperation = new HashMap<>();

  /** Whether one more may start. If so, call {@link #release} once it is answered. */
  synchronized boolean acquire(String operation, long nanos) {
    Usage usage = byOperation.computeIfAbsent(operation, any -> new Usage());
    usage.flooding &= nanos - usage.refusedAt < FLOOD_ENDS_NANOS;
    if (usage.unanswered >= (usage.flooding ? MOST_WHILE_FLOODING : Limits.MAX_WAITING_REQUESTS)) {
      usage.flooding = true;
      usage.refusedAt = nanos;
      return false;
    }
    usage.unanswered++;
    return true;
  }

  synchronized void release(String operation) {
    byOperation.computeIfPresent(
        operation, (same, usage) -> --usage.unanswered == 0 && !usage.flooding ? null : usage);
  }

  private static final class Usage {
    int unanswered;
    boolean flooding;
    long refusedAt;
  }
}
