package dev.tendon.mqttclient;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Paho starts three threads in turn, and naps 100 ms after each before it looks whether the thread
 * runs. This pool cuts the naps short, which Paho takes as a cue to look again.
 */
final class PahoThreads extends ScheduledThreadPoolExecutor {
  private static final int THREADS = 6;
  private static final long[] WAKE_AFTER_MS = {1, 5, 20};

  PahoThreads() {
    super(
        THREADS,
        task -> {
          Thread thread = new Thread(task, "tendon-mqtt");
          thread.setDaemon(true);
          return thread;
        });
  }

  @Override
  public Future<?> submit(Runnable task) {
    Thread starter = Thread.currentThread();
    Future<?> started = super.submit(task);
    for (long delay : WAKE_AFTER_MS) {
      var unused = schedule(() -> wakeIfNapping(starter), delay, TimeUnit.MILLISECONDS);
    }
    return started;
  }

  private static void wakeIfNapping(Thread starter) {
    if (starter.getState() == Thread.State.TIMED_WAITING) {
      starter.interrupt();
    }
  }
}
