package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.payloads.Payloads;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The way back to the sender of one command or request. */
final class Reply implements Progress {
  private static final int VALUE_BYTES = 32;

  private final PublishQueue outbox;
  private final String op;
  private final PublishQueue.Kind kind;
  private final @Nullable Object transaction;
  private final int echoedBytes;

  /** Commands are of the plain kind, and only they go unanswered when they succeed. */
  Reply(PublishQueue outbox, String op, PublishQueue.Kind kind, @Nullable Object transaction) {
    this.outbox = outbox;
    this.op = op;
    this.kind = kind;
    this.transaction = transaction;
    echoedBytes = op.length() + weigh(transaction);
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

  boolean isAwaited() {
    return transaction != null || kind != PublishQueue.Kind.PLAIN;
  }

  /** May run on a bus thread, so it only hands over. */
  void finish(@Nullable Object result, @Nullable Throwable thrown) {
    if (thrown == null) {
      if (isAwaited()) {
        outbox.add(
            "response/" + op,
            kind,
            echoedBytes + weigh(result),
            () -> Payloads.ok(transaction, result));
      }
      return;
    }
    TendonException failure = Futures.failure(thrown);
    if (isAwaited()
        || (failure.code() != ErrorCode.SUPERSEDED && outbox.load() < PublishQueue.CROWDED / 2)) {
      int bytes = echoedBytes + weigh(failure.data().orElse(null));
      outbox.add("response/" + op, kind, bytes, () -> Payloads.error(transaction, failure));
    }
  }

  @Override
  public void report(double fraction, String message) {
    if (outbox.load() < PublishQueue.CROWDED / 2) {
      Map<String, @Nullable Object> progress = new LinkedHashMap<>();
      progress.put("transaction", transaction);
      progress.put("fraction", fraction);
      progress.put("message", message);
      outbox.add("progress/" + op, PublishQueue.Kind.PLAIN, echoedBytes, () -> progress);
    }
  }
}
