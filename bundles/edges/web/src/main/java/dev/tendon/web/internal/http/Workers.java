package dev.tendon.web.internal.http;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The request threads. A thread that waits on a socket for too long is interrupted, which closes
 * that socket. When all are taken, the one that has waited longest makes way at once, so stalled
 * clients cannot keep a stop out.
 */
final class Workers implements Executor, AutoCloseable {
  static final int THREADS = 64;
  private static final int HANDOVER_ATTEMPTS = 40;
  private static final int HANDOVER_MS = 50;

  private final long patienceNanos;
  private final Map<Thread, Long> onSocketSince = new HashMap<>();
  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          0,
          THREADS,
          20,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          work -> new Thread(work, "tendon-web-request"),
          this::makeWay);
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "tendon-web-watchdog"));

  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
  Workers(Duration patience) {
    patienceNanos = patience.toNanos();
    watchdog.scheduleWithFixedDelay(this::dropOverdue, 1, 1, TimeUnit.SECONDS);
  }

  @Override
  public void execute(Runnable exchange) {
    pool.execute(
        () -> {
          enterSocket();
          try {
            exchange.run();
          } finally {
            leaveSocket();
          }
        });
  }

  /** Runs work that waits for something other than the client, and is not to be cut short. */
  <T> T offSocket(Supplier<T> work) {
    leaveSocket();
    try {
      return work.get();
    } finally {
      enterSocket();
    }
  }

  @Override
  public void close() {
    watchdog.shutdownNow();
    pool.shutdownNow();
    try {
      pool.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void enterSocket() {
    onSocketSince.put(Thread.currentThread(), System.nanoTime());
  }

  private synchronized void leaveSocket() {
    onSocketSince.remove(Thread.currentThread());
    if (!pool.isShutdown()) {
      Thread.interrupted();
    }
  }

  private synchronized void dropOverdue() {
    long now = System.nanoTime();
    onSocketSince.forEach(
        (thread, since) -> {
          if (now - since > patienceNanos) {
            thread.interrupt();
          }
        });
  }

  private synchronized void dropSlowest() {
    onSocketSince.entrySet().stream()
        .min(Map.Entry.comparingByValue())
        .ifPresent(slowest -> slowest.getKey().interrupt());
  }

  private void makeWay(Runnable work, ThreadPoolExecutor full) {
    try {
      for (int attempt = 0; attempt < HANDOVER_ATTEMPTS && !full.isShutdown(); attempt++) {
        dropSlowest();
        if (full.getQueue().offer(work, HANDOVER_MS, TimeUnit.MILLISECONDS)) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new RejectedExecutionException("no request thread is free");
  }
}
