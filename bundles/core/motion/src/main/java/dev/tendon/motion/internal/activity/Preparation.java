package dev.tendon.motion.internal.activity;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A motion that is being planned, on a thread that nothing waits for. Its joints are not known yet,
 * so it notes what happens to any joint meanwhile. Once started, it answers as its motion does.
 */
public final class Preparation extends Activity {
  private static final long LONGEST_SECONDS = 25;
  private static final double QUIET_SECONDS = 0.5;

  /** Rises with each request. */
  public final long ticket;

  private final String operation;
  private final LongSupplier nanoClock;
  private final long askedAt;
  private final Map<String, TendonException> lost = new ConcurrentHashMap<>();
  private volatile boolean starting;
  private @Nullable TendonException aborted;
  private @Nullable Activity started;

  public Preparation(
      String operation, String name, long ticket, Progress progress, LongSupplier nanoClock) {
    super(List.of(), name, progress);
    this.operation = operation;
    this.ticket = ticket;
    this.nanoClock = nanoClock;
    askedAt = nanoClock.getAsLong();
  }

  /** A later request has dealt with these joints, so it must not start on any of them. */
  public void lose(List<String> joints, ErrorCode code, String why) {
    if (!starting) {
      TendonException cause = new TendonException(code, operation + " never started: " + why);
      joints.forEach(joint -> lost.putIfAbsent(joint, cause));
    }
  }

  /** Starts the motion of these joints, or throws why it is no longer wanted. */
  public void start(List<String> joints, Supplier<Activity> start) {
    synchronized (this) {
      if (aborted != null) {
        throw aborted;
      }
      for (String joint : joints) {
        TendonException cause = lost.get(joint);
        if (cause != null) {
          throw cause;
        }
      }
      starting = true;
    }
    Activity motion = start.get();
    synchronized (this) {
      started = motion;
      if (aborted != null) {
        motion.abort(aborted);
      }
    }
    var unused =
        motion.answer.whenComplete(
            (data, thrown) -> {
              if (thrown == null) {
                answer.complete(data);
              } else {
                answer.completeExceptionally(Futures.failure(thrown));
              }
            });
  }

  /** Ends it as its user asked. A motion that it has started is cancelled on its own. */
  public void cancel() {
    if (!starting) {
      abort(
          new TendonException(ErrorCode.CANCELLED, operation + " never started: it was cancelled"));
    }
  }

  @Override
  protected void poll() {
    long waited = nanoClock.getAsLong() - askedAt;
    if (starting || waited / 1e9 < QUIET_SECONDS) {
      return;
    }
    if (waited > TimeUnit.SECONDS.toNanos(LONGEST_SECONDS)) {
      throw new TendonException(
          ErrorCode.TIMEOUT,
          "%s never started: its planning took over %d s".formatted(operation, LONGEST_SECONDS));
    }
    report(waited / 1e9, 0, () -> "planning");
  }

  @Override
  public void abort(TendonException cause) {
    synchronized (this) {
      if (aborted != null) {
        return;
      }
      aborted = cause;
      if (started != null) {
        started.abort(cause);
      }
      if (starting) {
        return;
      }
    }
    answer.completeExceptionally(cause);
  }

  @Override
  public void abandon() {
    answer.completeExceptionally(
        new TendonException(
            ErrorCode.TIMEOUT,
            operation + " was told to end, but its joints may still be moving; send stop"));
  }
}
