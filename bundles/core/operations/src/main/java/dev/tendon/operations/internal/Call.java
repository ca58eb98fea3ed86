package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import dev.tendon.text.Limits;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request, from its arrival to its one answer. It is the {@link Progress} of its work. */
final class Call implements Progress {
  private static final Logger LOG = LoggerFactory.getLogger(Call.class);

  final Operation operation;
  final Operation.Lane lane;
  final String name;
  final Safety.State asked;
  final @Nullable Bundle caller;
  final CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();
  // Set once later calls no longer wait for it.
  volatile boolean underWay;
  // Set by a stop that came while the safety bundle was away, which the latch has not counted.
  volatile boolean overtaken;

  private final Map<String, Object> arguments;
  private final Progress progress;
  private final CompletableFuture<String> cancelled = new CompletableFuture<>();
  // Taken by the work when it starts, or by a cancellation that comes first.
  private final AtomicBoolean claimed = new AtomicBoolean();
  private volatile boolean listening;
  private volatile boolean timedOut;

  Call(
      RegisteredOperation offer,
      Map<String, Object> arguments,
      Progress progress,
      Safety.State asked,
      @Nullable Bundle caller) {
    operation = offer.operation();
    lane = offer.lane();
    name = offer.name();
    this.arguments = arguments;
    this.progress = progress;
    this.asked = asked;
    this.caller = caller;
  }

  /** The refusal of a call that was waiting when a stop came. */
  static TendonException overtaken(String name) {
    return new TendonException(
        ErrorCode.STOPPED,
        "a stop came while " + name + " was waiting; send it again if you still want it");
  }

  /** Never throws, and does nothing once the call has been cancelled. */
  void run() {
    if (claimed.getAndSet(true)) {
      return;
    }
    try {
      Object result =
          operation instanceof BuiltIn builtIn
              ? builtIn.run(arguments, this, asked, caller)
              : operation.run(arguments, this);
      if (result instanceof CompletionStage<?> later) {
        later.whenComplete(this::finish);
      } else {
        finish(result, null);
      }
    } catch (Throwable thrown) {
      finish(null, thrown);
    }
  }

  /** Has the caller's {@link Progress} cancel it. Never throws. */
  void listenToCaller() {
    try {
      progress.onCancel(this::cancel);
    } catch (RuntimeException e) {
      LOG.debug("The caller of {} cannot cancel it", name, e);
    }
  }

  /** Answers a call that has not started, so that it never does. */
  void refuse(TendonException refusal) {
    if (!claimed.getAndSet(true)) {
      answer.completeExceptionally(refusal);
    }
  }

  /** Refuses a call that waits. One that runs is told to end, and answers once it has. */
  void cancel(String reason) {
    if (!claimed.get()) {
      refuse(new TendonException(ErrorCode.CANCELLED, name + " never started: " + reason));
    }
    if (!answer.isDone()) {
      cancelled.complete(reason);
    }
  }

  /** Cancels it for taking too long, and answers without waiting for it to end. */
  void timeOut(String reason) {
    timedOut = true;
    cancel(reason);
    abandon(reason);
  }

  /** Whether its work has asked to hear of a cancellation, and so is worth waiting for. */
  boolean listening() {
    return listening;
  }

  /** Answers in place of cancelled work that has not ended. */
  void abandon(String reason) {
    fail(
        new TendonException(
            ErrorCode.CANCELLED,
            "%s was cut off (%s), and may still be running; check the state before trying again"
                .formatted(name, reason)));
  }

  @Override
  public void onCancel(Consumer<String> action) {
    listening = true;
    var unused =
        cancelled
            .thenAccept(action)
            .whenComplete(
                (nothing, thrown) -> {
                  if (thrown != null) {
                    LOG.error("The operation {} failed to cancel", name, thrown);
                  }
                });
  }

  @Override
  public void report(double fraction, String message) {
    try {
      if (!answer.isDone()) {
        progress.report(fraction, message);
      }
    } catch (RuntimeException e) {
      // A failing listener must not leave maintenance half done.
      LOG.debug("The caller of {} took no progress", name, e);
    }
  }

  private void finish(@Nullable Object result, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    if (!isPlain(failure == null ? result : failure.data().orElse(null), 0)) {
      fail(
          new TendonException(
              ErrorCode.INTERNAL_ERROR,
              name + " must answer with maps, lists, text, numbers and booleans only"));
    } else if (failure == null) {
      answer.complete(result);
    } else {
      if (failure.code() == ErrorCode.INTERNAL_ERROR) {
        LOG.error("The operation {} failed", name, thrown);
      }
      fail(failure);
    }
  }

  private void fail(TendonException failure) {
    answer.completeExceptionally(
        timedOut && failure.code() == ErrorCode.CANCELLED
            ? new TendonException(
                ErrorCode.TIMEOUT, failure.getMessage(), failure.data().orElse(null))
            : failure);
  }

  private static boolean isPlain(@Nullable Object data, int depth) {
    if (data instanceof Map<?, ?> map) {
      return isPlain(map.values(), depth);
    }
    if (data instanceof Collection<?> items) {
      return depth < Limits.MAX_NESTING && items.stream().allMatch(i -> isPlain(i, depth + 1));
    }
    return data == null
        || data instanceof String
        || data instanceof Number
        || data instanceof Boolean;
  }
}
