package dev.tendon.async;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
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

  /**
   * As {@link #await}, but a waiter that gives up cancels the future. That is how an operation
   * hears that its caller has gone.
   */
  public static <T> T awaitOrCancel(Future<T> future, Duration timeout) {
    try {
      return await(future, timeout);
    } finally {
      future.cancel(false);
    }
  }

  /** Waits until the future is done or the time is up, and returns whether it is done. */
  public static boolean endsWithin(Future<?> future, Duration time) {
    try {
      future.get(time.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | CancellationException | TimeoutException e) {
      // How it ended is the business of whoever takes its result.
    }
    return future.isDone();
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
          ErrorCode.TIMEOUT,
          "no result in time, and the work may still be running; check the state before trying again");
    }
    if (thrown instanceof InterruptedException) {
      return new TendonException(
          ErrorCode.CANCELLED,
          "the wait was interrupted, as by a shutdown or a bundle swap, and the work may still be running; check the state before trying again");
    }
    return new TendonException(ErrorCode.INTERNAL_ERROR, "unexpected failure: " + thrown);
  }
}
