package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Gives each call its turn, and sees that each is answered. */
final class CallQueues {
  private static final int MOST_WORKERS = 32;
  // A long call that blocks cannot say that it has started, so the next call waits this long.
  private static final Duration HEAD_START = Duration.ofMillis(100);

  private final Duration patience;
  private final Consumer<Call> runner;
  private final AtomicLong arrivals = new AtomicLong();
  // Cancelled newest first: an answer frees the lane, and the call behind it would start.
  private final Map<Long, Call> open = new ConcurrentSkipListMap<>(Comparator.reverseOrder());
  private final ThreadPoolExecutor sequencer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(Limits.MAX_WAITING_REQUESTS),
          named("tendon-operations"));
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          0,
          MOST_WORKERS,
          5,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          named("tendon-operation"));
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, named("tendon-operations-timer"));
  private volatile boolean closed;

  /** An ordered call may hold up the others for as long as {@code patience}. */
  CallQueues(Duration patience, Consumer<Call> runner) {
    this.patience = patience;
    this.runner = runner;
    timer.setRemoveOnCancelPolicy(true);
  }

  void submit(Call call) {
    long arrival = arrivals.incrementAndGet();
    open.put(arrival, call);
    var unused = call.answer.whenComplete((result, failure) -> open.remove(arrival));
    // Commands take no lane, so a clear_stop must act before the one that follows it arrives.
    if (call.lane == Operation.Lane.URGENT
        || (call.operation instanceof ClearStop && isNext(call))) {
      runner.accept(call);
    } else {
      try {
        sequencer.execute(() -> takeTurn(call));
      } catch (RejectedExecutionException e) {
        refuseAsFull(call, Limits.MAX_WAITING_REQUESTS + " requests are waiting");
      }
    }
    if (closed) {
      cancel(call);
    }
  }

  private boolean isNext(Call call) {
    return !closed
        && open.values().stream()
            .filter(other -> !other.equals(call))
            .noneMatch(CallQueues::holdsUp);
  }

  private static boolean holdsUp(Call call) {
    return call.lane != Operation.Lane.URGENT && !call.underWay && !call.answer.isDone();
  }

  /** Fails {@code future} with a {@link TimeoutException} unless it is done in time. */
  void limit(CompletableFuture<?> future, Duration time) {
    Future<?> alarm =
        timer.schedule(
            () -> future.completeExceptionally(new TimeoutException()),
            time.toNanos(),
            TimeUnit.NANOSECONDS);
    var unused = future.whenComplete((result, failure) -> alarm.cancel(false));
  }

  /** Answers the calls of an operation that has been withdrawn. */
  void cancelAll(Operation operation) {
    open.values().stream()
        .filter(call -> call.operation.equals(operation))
        .forEach(CallQueues::cancel);
  }

  void close() {
    closed = true;
    open.values().forEach(CallQueues::cancel);
    List<ExecutorService> pools = List.of(sequencer, workers, timer);
    pools.forEach(ExecutorService::shutdownNow);
    try {
      for (ExecutorService pool : pools) {
        pool.awaitTermination(1, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void takeTurn(Call call) {
    CompletableFuture<Boolean> begun = new CompletableFuture<>();
    Future<?> work;
    try {
      work =
          workers.submit(
              () -> {
                begun.complete(true);
                runner.accept(call);
              });
    } catch (RejectedExecutionException e) {
      refuseAsFull(call, MOST_WORKERS + " operations are running");
      return;
    }
    if (call.lane == Operation.Lane.LONG) {
      endsWithin(begun, patience);
      endsWithin(work, HEAD_START);
      call.underWay = true;
    } else if (!endsWithin(call.answer, patience)) {
      call.refuse(
          ErrorCode.TIMEOUT,
          call.name
              + " took over "
              + Text.number(patience.toMillis() / 1000.0)
              + " s and was interrupted; check the state before trying again");
      work.cancel(true);
    }
  }

  private static boolean endsWithin(Future<?> future, Duration time) {
    try {
      future.get(time.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | CancellationException e) {
      // It has ended; how is the caller's business.
    }
    return true;
  }

  private void refuseAsFull(Call call, String cause) {
    if (closed) {
      cancel(call);
    } else {
      call.refuse(ErrorCode.BUSY, cause + "; wait for their answers before sending more");
    }
  }

  private static void cancel(Call call) {
    call.refuse(
        ErrorCode.CANCELLED,
        call.name + " was cut off by a shutdown or a bundle swap; check the state and try again");
  }

  private static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
