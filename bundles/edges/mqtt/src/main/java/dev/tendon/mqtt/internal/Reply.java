package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.support.Futures;
import dev.tendon.support.Payloads;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The way back to the sender of one command or request. */
final class Reply implements Progress {
  private final Outbox outbox;
  private final String op;
  private final Outbox.Kind kind;
  private final @Nullable Object transaction;
  private final int echoedBytes;

  /** Commands are of the plain kind, and only they go unanswered when they succeed. */
  Reply(Outbox outbox, String op, Outbox.Kind kind, @Nullable Object transaction) {
    this.outbox = outbox;
    this.op = op;
    this.kind = kind;
    this.transaction = transaction;
    echoedBytes = op.length() + (transaction == null ? 0 : weigh(transaction));
  }

  private static int weigh(Object transaction) {
    // Parsed structures take far more room than their text.
    return transaction.toString().length() * (transaction instanceof String ? 1 : 16);
  }

  boolean isAwaited() {
    return transaction != null || kind != Outbox.Kind.PLAIN;
  }

  /** May run on a bus thread, so it only hands over. */
  void finish(@Nullable Object result, @Nullable Throwable thrown) {
    if (thrown == null) {
      if (isAwaited()) {
        outbox.add("response/" + op, kind, echoedBytes, () -> Payloads.ok(transaction, result));
      }
      return;
    }
    TendonException failure = Futures.failure(thrown);
    if (isAwaited()
        || (failure.code() != ErrorCode.SUPERSEDED && outbox.load() < Outbox.CROWDED / 2)) {
      outbox.add("response/" + op, kind, echoedBytes, () -> Payloads.error(transaction, failure));
    }
  }

  @Override
  public void report(double fraction, String message) {
    if (outbox.load() < Outbox.CROWDED / 2) {
      Map<String, @Nullable Object> progress = new LinkedHashMap<>();
      progress.put("transaction", transaction);
      progress.put("fraction", fraction);
      progress.put("message", message);
      outbox.add("progress/" + op, Outbox.Kind.PLAIN, echoedBytes, () -> progress);
    }
  }
}
