package dev.tendon.devices.internal.time;

import dev.tendon.api.TendonException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The result of queued work. It links itself into {@link Answers}, so that giving it makes no
 * garbage.
 */
public final class Answer {
  private final CompletableFuture<Void> future = new CompletableFuture<>();
  private @Nullable TendonException failure;
  @Nullable Answer next;

  public CompletableFuture<Void> future() {
    return future;
  }

  /** The first failure stands. */
  public void fail(TendonException cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Completes the future on this thread. */
  public void deliver() {
    if (failure == null) {
      future.complete(null);
    } else {
      future.completeExceptionally(failure);
    }
  }
}
