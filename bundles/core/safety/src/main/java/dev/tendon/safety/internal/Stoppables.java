package dev.tendon.safety.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.async.Futures;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells every {@link Stoppable} of a stop, and makes one outcome of theirs. */
final class Stoppables {
  private static final Logger LOG = LoggerFactory.getLogger(Stoppables.class);
  // A servo that the stop has not reached matters most, so its code and its data lead.
  private static final Comparator<TendonException> GRAVEST_FIRST =
      Comparator.comparing((TendonException failure) -> failure.code() != ErrorCode.OFFLINE)
          .thenComparing(failure -> failure.data().isEmpty());

  private final List<Stoppable> all = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer;
  private final Duration patience;

  Stoppables(ScheduledExecutorService timer, Duration patience) {
    this.timer = timer;
    this.patience = patience;
  }

  void add(Stoppable stoppable) {
    all.add(stoppable);
  }

  void remove(Stoppable stoppable) {
    all.remove(stoppable);
  }

  /** Done once all have confirmed. One that throws or hangs holds up and hides no other. */
  CompletableFuture<Void> stop(String reason) {
    List<CompletableFuture<Void>> parts = new ArrayList<>();
    for (Stoppable stoppable : all) {
      try {
        parts.add(Objects.requireNonNull(stoppable.stop(reason)));
      } catch (Throwable e) {
        LOG.error("{} failed to stop", stoppable.getClass().getName(), e);
        parts.add(CompletableFuture.failedFuture(e));
      }
    }
    CompletableFuture<Boolean> over =
        CompletableFuture.allOf(parts.toArray(CompletableFuture[]::new))
            .handle((nothing, failure) -> true);
    Timers.completeAfter(timer, patience, over, false);
    return over.thenRun(() -> requireConfirmed(parts));
  }

  private void requireConfirmed(List<CompletableFuture<Void>> parts) {
    List<TendonException> failures = new ArrayList<>();
    for (CompletableFuture<Void> part : parts) {
      if (part.isDone()) {
        var unused =
            part.whenComplete(
                (nothing, thrown) -> {
                  if (thrown != null) {
                    failures.add(Futures.failure(thrown));
                  }
                });
      } else {
        failures.add(
            new TendonException(
                ErrorCode.TIMEOUT,
                "no confirmation in " + Text.number(patience.toMillis() / 1000.0) + " s"));
      }
    }
    if (!failures.isEmpty()) {
      failures.sort(GRAVEST_FIRST);
      throw new TendonException(
          failures.get(0).code(),
          failures.stream().map(Throwable::getMessage).distinct().collect(Collectors.joining("; ")),
          failures.get(0).data().orElse(null));
    }
  }
}
