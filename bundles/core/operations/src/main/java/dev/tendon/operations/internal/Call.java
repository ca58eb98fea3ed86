package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.text.Limits;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request, from its arrival to its one answer. */
final class Call {
  private static final Logger LOG = LoggerFactory.getLogger(Call.class);

  final Operation operation;
  final Operation.Lane lane;
  final String name;
  final long stopsBefore;
  final CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();
  // Set for a long call once later calls no longer wait for it.
  volatile boolean underWay;

  private final Map<String, Object> arguments;
  private final Progress progress;

  Call(
      RegisteredOperation offer,
      Map<String, Object> arguments,
      Progress progress,
      long stopsBefore) {
    operation = offer.operation();
    lane = offer.lane();
    name = offer.name();
    this.arguments = arguments;
    this.progress = progress;
    this.stopsBefore = stopsBefore;
  }

  /** Never throws, and does nothing once the call has been answered. */
  void run() {
    if (answer.isDone()) {
      return;
    }
    try {
      Object result = operation.run(arguments, this::report);
      if (result instanceof CompletionStage<?> later) {
        later.whenComplete(this::finish);
      } else {
        finish(result, null);
      }
    } catch (Throwable thrown) {
      finish(null, thrown);
    }
  }

  void refuse(ErrorCode code, String message) {
    answer.completeExceptionally(new TendonException(code, message));
  }

  private void report(double fraction, String message) {
    try {
      if (!answer.isDone()) {
        progress.report(fraction, message);
      }
    } catch (RuntimeException e) {
      // Half-done maintenance is worse than a caller who hears nothing.
      LOG.debug("The caller of {} took no progress", name, e);
    }
  }

  private void finish(@Nullable Object result, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    if (!isPlain(failure == null ? result : failure.data().orElse(null), 0)) {
      refuse(
          ErrorCode.INTERNAL_ERROR,
          name + " must answer with maps, lists, text, numbers and booleans only");
    } else if (failure == null) {
      answer.complete(result);
    } else {
      if (failure.code() == ErrorCode.INTERNAL_ERROR) {
        LOG.error("The operation {} failed", name, thrown);
      }
      answer.completeExceptionally(failure);
    }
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
