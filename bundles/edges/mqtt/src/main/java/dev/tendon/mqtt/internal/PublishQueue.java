package dev.tendon.mqtt.internal;

import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Responses and events on their way out, in order and at QoS 1. Any thread may add to it, and one
 * thread flushes it and makes the JSON. What a lost connection had not acknowledged goes out on the
 * next.
 */
final class PublishQueue {
  /** With this load, input is held back. At half of it, what nobody waits for is left out. */
  static final int CROWDED = 4096;

  private static final Logger LOG = LoggerFactory.getLogger(PublishQueue.class);
  private static final int MOST_UNACKNOWLEDGED = 256;
  private static final int ITEM_BYTES = 2048;

  private final Runnable wake;
  private final Deque<Item> waiting = new ConcurrentLinkedDeque<>();
  private final Deque<Item> batch = new ArrayDeque<>();
  private final Deque<InFlight> unacknowledged = new ArrayDeque<>();
  private final AtomicInteger load = new AtomicInteger();
  private final AtomicInteger expected = new AtomicInteger();
  private CompletableFuture<?> batchMayGo = CompletableFuture.completedFuture(null);

  PublishQueue(Runnable wake) {
    this.wake = wake;
  }

  /**
   * @param afterRetained whether the retained topics must be up to date before it goes out
   * @param bytes about how much memory the payload holds while it waits
   */
  void add(String topic, boolean afterRetained, int bytes, Supplier<Object> payload) {
    Item item = new Item(topic, afterRetained, 1 + bytes / ITEM_BYTES, payload);
    load.addAndGet(item.weight());
    waiting.add(item);
    wake.run();
  }

  /** Keeps the queue from being idle until some work, which may add to it, is done. */
  void expect(CompletableFuture<?> work) {
    expected.incrementAndGet();
    var unused = work.whenComplete((result, failure) -> expected.decrementAndGet());
  }

  boolean isIdle() {
    return expected.get() == 0 && load.get() == 0;
  }

  /** How many items the broker does not have yet. A large one counts as several. */
  int load() {
    return load.get();
  }

  /** {@code refreshRetained} returns what the items that it is called for must wait for. */
  void flush(BridgeConnection out, Supplier<CompletableFuture<?>> refreshRetained) {
    while (!unacknowledged.isEmpty() && unacknowledged.element().arrived()) {
      load.addAndGet(-unacknowledged.remove().item().weight());
    }
    if (batch.isEmpty()) {
      while (!waiting.isEmpty() && unacknowledged.size() + batch.size() < MOST_UNACKNOWLEDGED) {
        batch.add(waiting.remove());
      }
      if (batch.stream().anyMatch(Item::afterRetained)) {
        batchMayGo = refreshRetained.get();
        if (!batchMayGo.isDone()) {
          var unused = batchMayGo.thenRun(wake);
        }
      }
    }
    if (!batch.isEmpty() && batchMayGo.isDone()) {
      batch.forEach(item -> unacknowledged.add(new InFlight(item, send(item, out))));
      batch.clear();
      if (!waiting.isEmpty()) {
        var unused = unacknowledged.getLast().done().thenRun(wake);
      }
    }
  }

  private static CompletableFuture<?> send(Item item, BridgeConnection out) {
    try {
      return out.publish(item.topic(), Json.bytes(item.payload().get()), 1, false);
    } catch (RuntimeException e) {
      LOG.error("Nothing could be sent on {}", Text.quote(item.topic()), e);
      return CompletableFuture.completedFuture(null);
    }
  }

  /** Takes back what a connection that has ended did not deliver. */
  void recall() {
    while (!batch.isEmpty()) {
      waiting.addFirst(batch.removeLast());
    }
    while (!unacknowledged.isEmpty()) {
      InFlight sent = unacknowledged.removeLast();
      if (sent.arrived()) {
        load.addAndGet(-sent.item().weight());
      } else {
        waiting.addFirst(sent.item());
      }
    }
    batchMayGo = CompletableFuture.completedFuture(null);
  }

  private record Item(String topic, boolean afterRetained, int weight, Supplier<Object> payload) {}

  private record InFlight(Item item, CompletableFuture<?> done) {
    boolean arrived() {
      return done.isDone() && !done.isCompletedExceptionally();
    }
  }
}
