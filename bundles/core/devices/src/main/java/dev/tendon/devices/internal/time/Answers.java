package dev.tendon.devices.internal.time;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Completes futures on a thread of its own, so that no caller's code ever runs on a bus thread. */
public final class Answers implements AutoCloseable {
  private static final long IDLE_NANOS = TimeUnit.HOURS.toNanos(1);

  private final AtomicReference<@Nullable Answer> newest = new AtomicReference<>();
  private final Clock clock;
  private final Scheduler.Runner runner;
  private volatile boolean open = true;

  public Answers(Scheduler scheduler) {
    clock = scheduler;
    runner = scheduler.runner("tendon-answers", this::doWork);
    runner.start();
  }

  public void give(Answer answer) {
    do {
      answer.next = newest.get();
    } while (!newest.compareAndSet(answer.next, answer));
    if (open) {
      runner.wake();
    } else {
      deliverAll();
    }
  }

  private long doWork() {
    deliverAll();
    // A caller's code may have parked, and so used up the wake-up for a later answer.
    return clock.nanos() + (newest.get() == null ? IDLE_NANOS : 0);
  }

  private void deliverAll() {
    Deque<Answer> oldestFirst = new ArrayDeque<>();
    for (Answer answer = newest.getAndSet(null); answer != null; answer = answer.next) {
      oldestFirst.push(answer);
    }
    oldestFirst.forEach(Answer::deliver);
  }

  @Override
  public void close() {
    open = false;
    runner.stop();
    deliverAll();
  }
}
