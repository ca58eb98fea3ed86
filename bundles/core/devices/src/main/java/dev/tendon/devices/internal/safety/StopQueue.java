package dev.tendon.devices.internal.safety;

import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The stop requests of one bus. They have a queue of their own, which nothing else can fill. */
@Enforces(Rule.STOP_LATCHES)
public final class StopQueue {
  private final Queue<StopRequest> arrived = new ConcurrentLinkedQueue<>();
  private final List<StopRequest> waiting = new ArrayList<>();
  private final ServoRegistry registry;
  private final Answers answers;
  private final Clock clock;

  public StopQueue(ServoRegistry registry, Answers answers, Clock clock) {
    this.registry = registry;
    this.answers = answers;
    this.clock = clock;
  }

  /** From any thread. All else here is for the bus thread. */
  public void add(StopRequest request) {
    arrived.add(request);
  }

  public boolean hasNew() {
    return !arrived.isEmpty();
  }

  /** Marks the servos of the requests that have come, and returns whether any has. */
  public boolean take() {
    boolean any = false;
    for (StopRequest request = arrived.poll(); request != null; request = arrived.poll()) {
      request.mark(registry);
      waiting.add(request);
      any = true;
    }
    return any;
  }

  /** Answers each request whose servos stand, or cannot be made to. */
  public void answer() {
    if (!waiting.isEmpty()) {
      waiting.removeIf(request -> request.answer(registry, answers, clock.nanos()));
    }
  }
}
