package dev.tendon.async;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits for futures and unwraps their failures. */
public final class Futures {
  private Futures() {}

  /** Waits for a result, and throws any failure as a {@link TendonException}. */
  public static <T> T await(Future<T> future, Duration timeout) {
    try {
      return future.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw failure(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(e);
    }
  }

  /** What to tell the user about any failure. */
  public static TendonException failure(Throwable thrown) {
    if (thrown instanceof TendonException refusal) {
      return refusal;
    }
    if ((thrown instanceof CompletionException || thrown instanceof ExecutionException)
        && thrown.getCause() != null) {
      return failure(thrown.getCause());
    }
    if (thrown instanceof TimeoutException) {
      return new TendonException(
          ErrorCode.TIMEOUT, "no result in time; check the state before trying again");
    }
    if (thrown instanceof InterruptedException) {
      return new TendonException(
          ErrorCode.CANCELLED,
          "interrupted by a shutdown or a bundle swap; check the state before trying again");
    }
    return new TendonException(ErrorCode.INTERNAL_ERROR, "unexpected failure: " + thrown);
  }
}
