package dev.tendon.safety.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The bundle's background threads. */
final class Timers {
  private Timers() {}

  /**
   * One thread, which ends when idle. It is never shut down, so a stop that is under way during a
   * swap is still saved and answered.
   */
  static ScheduledExecutorService create(String name) {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, task -> daemon(task, name));
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(200, TimeUnit.MILLISECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  /** Completes {@code future} with {@code value} unless it is done in time. */
  static <T> void completeAfter(
      ScheduledExecutorService timer, Duration time, CompletableFuture<T> future, T value) {
    if (!future.isDone()) {
      Future<?> alarm =
          timer.schedule(() -> future.complete(value), time.toNanos(), TimeUnit.NANOSECONDS);
      var unused = future.whenComplete((result, failure) -> alarm.cancel(false));
    }
  }

  static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
