package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.osgi.framework.Bundle;

/** Gives each call its turn, and sees that each is answered. */
final class CallQueues {
  private static final int MOST_WORKERS = 32;
  // A long call that blocks cannot say that it has started, so the next call waits this long.
  private static final Duration TIME_TO_START = Duration.ofMillis(100);
  // Long enough for a cancelled motion's joints to stand, or to be found unreachable.
  private static final Duration TIME_TO_END = Duration.ofSeconds(2);
  private static final String CLOSING = "a shutdown or a swap of dev.tendon.operations";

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
    if (call.lane == Operation.Lane.URGENT) {
      runner.accept(call);
    } else if (call.operation instanceof ClearStop && isNext(call)) {
      // Commands pass no queue, so a clear_stop must act before the one that follows it arrives.
      runner.accept(call);
      call.underWay = true;
    } else {
      try {
        sequencer.execute(() -> takeTurn(call));
      } catch (RejectedExecutionException e) {
        refuseAsFull(call, Limits.MAX_WAITING_REQUESTS + " requests are waiting");
      }
    }
    if (closed && call.lane != Operation.Lane.URGENT) {
      call.cancel(CLOSING);
      call.abandon(CLOSING);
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

  void markOvertaken() {
    open.values().forEach(call -> call.overtaken = true);
  }

  /** Cancels the calls of a caller that has gone. An urgent call, such as a stop, always runs. */
  void cancelAll(Bundle caller, String reason) {
    matching(call -> caller.equals(call.caller) && call.lane != Operation.Lane.URGENT)
        .forEach(call -> call.cancel(reason));
  }

  /** Cancels the calls of an operation that has been withdrawn, and sees that they are answered. */
  void withdraw(Operation operation) {
    String reason = "the operation was withdrawn, as in a bundle swap";
    for (Call call : matching(call -> call.operation.equals(operation))) {
      call.cancel(reason);
      if (!call.listening()) {
        call.abandon(reason);
      } else if (!closed) {
        Future<?> alarm =
            timer.schedule(() -> call.abandon(reason), TIME_TO_END.toNanos(), TimeUnit.NANOSECONDS);
        var unused = call.answer.whenComplete((result, failure) -> alarm.cancel(false));
      }
    }
  }

  private List<Call> matching(Predicate<Call> chosen) {
    return open.values().stream().filter(chosen).toList();
  }

  void close() {
    closed = true;
    // Urgent calls need none of these threads, and a stop keeps its own true answer.
    List<Call> left = matching(call -> call.lane != Operation.Lane.URGENT);
    left.forEach(call -> call.cancel(CLOSING));
    Futures.endsWithin(
        CompletableFuture.allOf(
            left.stream()
                .filter(Call::listening)
                .map(call -> call.answer)
                .toArray(CompletableFuture[]::new)),
        TIME_TO_END);
    left.forEach(call -> call.abandon(CLOSING));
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
    if (call.answer.isDone()) {
      return;
    }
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
      Futures.endsWithin(begun, patience);
      Futures.endsWithin(work, TIME_TO_START);
      call.underWay = true;
    } else if (!Futures.endsWithin(call.answer, patience) && !closed) {
      call.timeOut("it took over " + Text.number(patience.toMillis() / 1000.0) + " s");
      work.cancel(true);
    }
  }

  private void refuseAsFull(Call call, String cause) {
    if (closed) {
      call.cancel(CLOSING);
    } else {
      call.refuse(
          new TendonException(
              ErrorCode.BUSY, cause + "; wait for their answers before sending more"));
    }
  }

  private static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
