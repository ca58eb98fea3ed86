package dev.tendon.safety.internal;

import dev.tendon.api.Event;
import dev.tendon.async.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the file in step with the latch, on a thread of its own, and retries until it is. */
final class LatchSaver {
  private static final Logger LOG = LoggerFactory.getLogger(LatchSaver.class);
  private static final long RETRY_MS = 250;
  private static final Duration LAST_TRY = Duration.ofSeconds(3);
  private static final Optional<String> STALLED =
      Optional.of(
          "the disk is slow to take data/stop.json, so a restart now may not know the state of the stop");

  private final LatchFile file;
  private final ScheduledExecutorService timer;
  private final Duration patience;
  private final Consumer<Event> events;
  private final ScheduledExecutorService disk = Timers.create("tendon-stop-saver");

  // Guarded by this.
  private @Nullable String reason;
  private long changes;
  private boolean waiting;
  private boolean failing;
  private boolean closed;
  private @Nullable Future<?> nextWrite;
  private CompletableFuture<Optional<String>> warning =
      CompletableFuture.completedFuture(Optional.empty());

  /**
   * @param saved the reason that the file holds now
   * @param patience how long an answer waits for the disk
   */
  LatchSaver(
      LatchFile file,
      @Nullable String saved,
      ScheduledExecutorService timer,
      Duration patience,
      Consumer<Event> events) {
    this.file = file;
    this.reason = saved;
    this.timer = timer;
    this.patience = patience;
    this.events = events;
  }

  /** Never waits for the disk. A flood of changes queues one write at most. */
  synchronized void save(@Nullable String next) {
    if (Objects.equals(next, reason) && (waiting || !failing)) {
      return;
    }
    reason = next;
    changes++;
    if (!waiting) {
      waiting = true;
      warning = new CompletableFuture<>();
      Timers.completeAfter(timer, patience, warning, STALLED);
    }
    writeAfter(0);
  }

  /** Empty once the last change is saved; else why it is not. */
  synchronized CompletableFuture<Optional<String>> warning() {
    return warning.copy();
  }

  /** Gives what is not saved one last try, and waits briefly for it. */
  void close() {
    synchronized (this) {
      closed = true;
      if (!waiting && !failing) {
        return;
      }
      writeAfter(0);
    }
    if (!Futures.endsWithin(disk.submit(() -> {}), LAST_TRY)) {
      LOG.warn(STALLED.orElseThrow());
    }
  }

  private synchronized void writeAfter(long millis) {
    if (nextWrite != null) {
      nextWrite.cancel(false);
    }
    nextWrite = disk.schedule(this::write, millis, TimeUnit.MILLISECONDS);
  }

  private void write() {
    String saving;
    long change;
    synchronized (this) {
      saving = reason;
      change = changes;
    }
    Optional<String> outcome = attempt(saving);
    CompletableFuture<Optional<String>> awaited;
    boolean news;
    synchronized (this) {
      if (change != changes) {
        return; // The write for the newer change is queued, and answers for both.
      }
      news = outcome.isPresent() ? waiting : failing;
      waiting = false;
      failing = outcome.isPresent();
      awaited = warning;
      warning = CompletableFuture.completedFuture(outcome);
      if (failing && !closed) {
        writeAfter(RETRY_MS);
      }
    }
    if (news) {
      events.accept(
          outcome
              .map(why -> new Event("stop_not_saved", null, why))
              .orElse(new Event("stop_saved", null, "data/stop.json can be saved again")));
    }
    awaited.complete(outcome);
  }

  private Optional<String> attempt(@Nullable String saving) {
    try {
      file.save(saving);
      return Optional.empty();
    } catch (IOException e) {
      String effect;
      if (file.saveInPlace(saving)) {
        effect = "a restart will still find the stop " + (saving == null ? "cleared" : "latched");
      } else {
        effect =
            "for now a restart would " + (saving == null ? "bring the stop back" : "lose the stop");
      }
      return Optional.of(
          "data/stop.json cannot be replaced (%s); %s; free some space, or make data/ writable"
              .formatted(e, effect));
    }
  }
}
