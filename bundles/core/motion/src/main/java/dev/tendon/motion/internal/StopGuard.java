package dev.tendon.motion.internal;

import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.async.Bars;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a motion from outliving a stop while it is worked out. That can take long enough for a
 * {@code clear_stop} to pass it, and the device services know of it only afterwards.
 */
final class StopGuard implements Stoppable {
  private final AtomicLong stops = new AtomicLong();
  private volatile @Nullable Safety safety;

  void use(@Nullable Safety next) {
    safety = next;
  }

  /** Returns a check, which throws unless motion has been allowed ever since this call. */
  Runnable issue() {
    long counted = stops.get();
    Safety latch = safety;
    Safety.State state = latch == null ? null : latch.state();
    return () -> {
      if (state != null) {
        Bars.requireNone(state);
      }
      if (stops.get() != counted) {
        throw Bars.overtaken();
      }
    };
  }

  @Override
  public CompletableFuture<Void> stop(String reason) {
    stops.incrementAndGet();
    return CompletableFuture.completedFuture(null);
  }
}
