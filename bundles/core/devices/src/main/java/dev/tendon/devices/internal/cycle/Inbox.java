package dev.tendon.devices.internal.cycle;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.command.Answers;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The queues into a bus thread: stops, then changes to the bus itself, then requests in order. None
 * takes a lock.
 */
public final class Inbox {
  static final int MAX_REQUESTS = 4096;

  private final Queue<StopRequest> stops = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();
  private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicInteger pressing = new AtomicInteger();

  void add(StopRequest stop) {
    stops.add(stop);
  }

  void addChange(Runnable change) {
    changes.add(change);
  }

  /** Returns false if the queue is full. */
  boolean offer(Request request) {
    if (waiting.incrementAndGet() > MAX_REQUESTS) {
      waiting.decrementAndGet();
      return false;
    }
    if (isPressing(request)) {
      pressing.incrementAndGet();
    }
    return requests.add(request);
  }

  /** Whether a request should run between cycles. Goals alone wait for the next one. */
  static boolean isPressing(Request request) {
    return !(request instanceof Request.Commands commands) || commands.order().switches();
  }

  @Nullable StopRequest nextStop() {
    return stops.poll();
  }

  @Nullable Runnable nextChange() {
    return changes.poll();
  }

  @Nullable Request nextRequest() {
    return requests.poll();
  }

  /** Called once a request has been dealt with. */
  void done(Request request) {
    waiting.decrementAndGet();
    if (isPressing(request)) {
      pressing.decrementAndGet();
    }
  }

  void refuseAll(TendonException cause, Answers answers) {
    for (Request request = nextRequest(); request != null; request = nextRequest()) {
      request.refuse(cause, answers);
      done(request);
    }
  }

  boolean isEmpty() {
    return requests.isEmpty() && !hasUrgent();
  }

  /** Whether long work should give way. */
  public boolean hasUrgent() {
    return !stops.isEmpty() || !changes.isEmpty();
  }

  public boolean hasPressing() {
    return pressing.get() > 0;
  }
}
