package dev.tendon.mqtt.internal;

import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Responses and events on their way out, at QoS 1. Any thread may add to it; JSON is made on the
 * bridge's thread. What a lost connection had not acknowledged goes out on the next.
 */
final class PublishQueue {
  /** With this many waiting, input is held back and what nobody waits for is left out. */
  static final int CROWDED = 4096;

  private static final Logger LOG = LoggerFactory.getLogger(PublishQueue.class);
  private static final int MOST_UNACKNOWLEDGED = 256;
  private static final int ITEM_BYTES = 2048;

  private final Runnable wake;
  private final Queue<Item> ahead = new ConcurrentLinkedQueue<>();
  private final Queue<Item> waiting = new ConcurrentLinkedQueue<>();
  private final Deque<Sent> unacknowledged = new ArrayDeque<>();
  private final AtomicInteger load = new AtomicInteger();

  /** How an item waits. */
  enum Kind {
    PLAIN,
    /** The retained topics are brought up to date before it goes out. */
    AFTER_RETAINED,
    /** The same, and it goes ahead of the others. */
    URGENT
  }

  PublishQueue(Runnable wake) {
    this.wake = wake;
  }

  /** {@code bytes} is about how much memory the payload holds while it waits. */
  void add(String topic, Kind kind, int bytes, Supplier<Object> payload) {
    Item item = new Item(topic, kind, 1 + bytes / ITEM_BYTES, payload);
    load.addAndGet(item.weight());
    (kind == Kind.URGENT ? ahead : waiting).add(item);
    wake();
  }

  void wake() {
    wake.run();
  }

  /** Counts a large item as several. */
  int load() {
    return load.get();
  }

  void flush(BridgeConnection out, Runnable refreshRetained) {
    while (!unacknowledged.isEmpty() && unacknowledged.element().arrived()) {
      load.addAndGet(-unacknowledged.remove().item().weight());
    }
    List<Item> batch = new ArrayList<>();
    take(ahead, batch, 2 * MOST_UNACKNOWLEDGED);
    take(waiting, batch, MOST_UNACKNOWLEDGED);
    if (batch.stream().anyMatch(item -> item.kind() != Kind.PLAIN)) {
      refreshRetained.run();
    }
    for (Item item : batch) {
      unacknowledged.add(new Sent(item, send(item, out)));
    }
    if (!batch.isEmpty() && !(waiting.isEmpty() && ahead.isEmpty())) {
      var unused = unacknowledged.getLast().done().thenRun(wake);
    }
  }

  private void take(Queue<Item> from, List<Item> batch, int window) {
    while (!from.isEmpty() && unacknowledged.size() + batch.size() < window) {
      batch.add(from.remove());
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
    for (Sent sent : unacknowledged) {
      if (sent.arrived()) {
        load.addAndGet(-sent.item().weight());
      } else {
        ahead.add(sent.item());
      }
    }
    unacknowledged.clear();
  }

  /** Forgets what was meant for another broker or name. */
  void clear() {
    for (Queue<Item> queue : List.of(ahead, waiting)) {
      while (!queue.isEmpty()) {
        load.addAndGet(-queue.remove().weight());
      }
    }
  }

  private record Item(String topic, Kind kind, int weight, Supplier<Object> payload) {}

  private record Sent(Item item, CompletableFuture<?> done) {
    boolean arrived() {
      return done.isDone() && !done.isCompletedExceptionally();
    }
  }
}
