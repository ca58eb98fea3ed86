package dev.tendon.motion.internal.play;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.motion.internal.activity.Activity;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** An activity that moves its joints. If it ends early, it answers once they stand. */
public abstract class Movement extends Activity {
  private static final Set<ErrorCode> UNCONFIRMED = Set.of(ErrorCode.OFFLINE, ErrorCode.TIMEOUT);

  /** Why it was told to end. This is its answer only if its joints then stand. */
  protected final AtomicReference<@Nullable TendonException> aborted = new AtomicReference<>();

  protected Movement(List<String> servos, String name, Progress progress) {
    super(servos, name, progress);
  }

  /** A newer motion has taken some of its joints. The answer follows when the others stand. */
  protected abstract void supersede();

  /** Ends it as its user asked. Done once its joints stand; it fails if one may not. */
  public final CompletableFuture<Void> cancel() {
    return end(
        new TendonException(
            ErrorCode.CANCELLED, "the motion was cancelled, and its joints are stopped"));
  }

  /** As {@link #cancel}, for any cause. */
  public final CompletableFuture<Void> end(TendonException cause) {
    abort(cause);
    return answer.handle(
        (data, thrown) -> {
          if (thrown instanceof TendonException failure
              && !failure.equals(aborted.get())
              && UNCONFIRMED.contains(failure.code())) {
            throw failure;
          }
          return null;
        });
  }

  @Override
  public final void abandon() {
    answer.completeExceptionally(
        new TendonException(
            ErrorCode.TIMEOUT,
            "the motion was told to end, but %s may still be moving; send stop"
                .formatted(String.join(", ", servos))));
  }
}
