package dev.tendon.devices.internal.bus;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.time.Answers;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The queues into a bus thread, behind its stops: changes to the bus itself, then requests in
 * order. Neither takes a lock.
 */
public final class RequestQueue {
  static final int MAX_REQUESTS = 4096;

  private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();
  private final Queue<BusRequest> requests = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicInteger pressing = new AtomicInteger();

  void addChange(Runnable change) {
    changes.add(change);
  }

  /** Returns false if the queue is full. */
  boolean offer(BusRequest request) {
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
  static boolean isPressing(BusRequest request) {
    return !(request instanceof BusRequest.Commands commands) || commands.batch().switches();
  }

  @Nullable Runnable nextChange() {
    return changes.poll();
  }

  @Nullable BusRequest nextRequest() {
    return requests.poll();
  }

  /** Called once a request has been dealt with. */
  void done(BusRequest request) {
    waiting.decrementAndGet();
    if (isPressing(request)) {
      pressing.decrementAndGet();
    }
  }

  public void refuseAll(TendonException cause, Answers answers) {
    for (BusRequest request = nextRequest(); request != null; request = nextRequest()) {
      request.refuse(cause, answers);
      done(request);
    }
  }

  boolean hasChange() {
    return !changes.isEmpty();
  }

  public boolean hasPressing() {
    return pressing.get() > 0;
  }
}
