package dev.tendon.devices.internal.command;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Completes futures on a thread of its own, so that no caller's code ever runs on a bus thread. */
public final class Answers implements AutoCloseable {
  private final AtomicReference<@Nullable Answer> newest = new AtomicReference<>();
  private final Thread thread = new Thread(this::run, "tendon-answers");
  private volatile boolean open = true;

  public Answers() {
    thread.setDaemon(true);
    thread.start();
  }

  public void give(Answer answer) {
    do {
      answer.next = newest.get();
    } while (!newest.compareAndSet(answer.next, answer));
    if (open) {
      LockSupport.unpark(thread);
    } else {
      deliverAll();
    }
  }

  private void run() {
    while (open) {
      deliverAll();
      LockSupport.park(this);
    }
    deliverAll();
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
    LockSupport.unpark(thread);
  }
}
