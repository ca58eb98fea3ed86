package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.payloads.Payloads;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The way back to the sender of one command or request. */
final class Reply implements Progress {
  static final String REQUEST = "request/";

  private static final Logger LOG = LoggerFactory.getLogger(Reply.class);
  private static final int VALUE_BYTES = 32;
  private static final int MOST_UNAWAITED_IN_ORDER = 256;

  private final PublishQueue queue;
  private final PublishQueue overflow;
  private final String op;
  private final boolean request;
  private final @Nullable Object transaction;
  private final int echoedBytes;
  private final CompletableFuture<String> cancelled = new CompletableFuture<>();

  private Reply(
      PublishQueue queue,
      PublishQueue overflow,
      String op,
      boolean request,
      @Nullable Object transaction) {
    this.queue = queue;
    this.overflow = overflow;
    this.op = op;
    this.request = request;
    this.transaction = transaction;
    echoedBytes = op.length() + weigh(transaction);
  }

  static Reply toRequest(PublishQueue queue, String topic, @Nullable Object transaction) {
    return new Reply(queue, queue, topic.substring(REQUEST.length()), true, transaction);
  }

  static Reply toCommand(ResponseQueues queues, @Nullable Object transaction) {
    return new Reply(queues.ordinary(), queues.shed(), "set", false, transaction);
  }

  /** False for a command without a transaction, which is answered only if it fails. */
  boolean isAwaited() {
    return request || transaction != null;
  }

  /** Starts the work, and publishes its own outcome whenever that comes. */
  CompletableFuture<?> answer(Supplier<CompletableFuture<?>> work) {
    CompletableFuture<?> answered = start(work).whenComplete(this::finish);
    queue.expect(answered);
    return answered;
  }

  /** For what cannot be held back: a flood of it is obeyed without answers. */
  void answerIfRoom(Supplier<CompletableFuture<?>> work) {
    var unused = queue.load() < 2 * PublishQueue.CROWDED ? answer(work) : start(work);
  }

  /** Tells the operation that its caller has gone. */
  void cancel(String reason) {
    cancelled.complete(reason);
  }

  @Override
  public void onCancel(Consumer<String> action) {
    var unused =
        cancelled.thenAccept(
            reason -> {
              try {
                action.accept(reason);
              } catch (RuntimeException e) {
                LOG.error("The operation {} failed to cancel", op, e);
              }
            });
  }

  @Override
  public void report(double fraction, String message) {
    if (queue.load() < PublishQueue.CROWDED / 2) {
      Map<String, @Nullable Object> progress = new LinkedHashMap<>();
      progress.put("transaction", transaction);
      progress.put("fraction", fraction);
      progress.put("message", message);
      queue.add("progress/" + op, false, echoedBytes, () -> progress);
    }
  }

  private static CompletableFuture<?> start(Supplier<CompletableFuture<?>> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** May run on a bus thread, so it only hands over. */
  private void finish(@Nullable Object result, @Nullable Throwable thrown) {
    if (thrown == null) {
      if (isAwaited()) {
        int bytes = echoedBytes + weigh(result);
        queue.add("response/" + op, request, bytes, () -> Payloads.ok(transaction, result));
      }
      return;
    }
    TendonException failure = Futures.failure(thrown);
    // A flood of errors that nobody waits for must not delay the answers that somebody does.
    PublishQueue way = isAwaited() || queue.load() < MOST_UNAWAITED_IN_ORDER ? queue : overflow;
    if (isAwaited()
        || (failure.code() != ErrorCode.SUPERSEDED && way.load() < PublishQueue.CROWDED / 2)) {
      int bytes = echoedBytes + weigh(failure.data().orElse(null));
      way.add("response/" + op, request, bytes, () -> Payloads.error(transaction, failure));
    }
  }

  /** Roughly how much memory plain data takes. */
  private static int weigh(@Nullable Object data) {
    if (data instanceof Map<?, ?> object) {
      return weigh(object.keySet()) + weigh(object.values());
    }
    if (data instanceof Collection<?> items) {
      return VALUE_BYTES + items.stream().mapToInt(Reply::weigh).sum();
    }
    return VALUE_BYTES + (data instanceof String text ? text.length() : 0);
  }
}
