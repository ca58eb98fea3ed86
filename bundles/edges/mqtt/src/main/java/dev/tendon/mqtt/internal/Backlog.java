package dev.tendon.mqtt.internal;

import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.payloads.Floods;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Commands and requests that wait for their turn, in order. Adding never waits, so the socket is
 * always drained: a flood is shed here, oldest first, instead of in the broker, which would drop
 * the newest messages whoever sent them.
 */
final class Backlog {
  static final int MOST_BYTES = 16 << 20;

  private static final int ENTRY_BYTES = 256;

  private final Consumer<Arrival> shed;
  private final Deque<Arrival> waiting = new ArrayDeque<>();
  private int bytes;
  private int nextLook = Floods.GROWTH;
  private boolean closed;

  /** {@code shed} gets each message that is dropped, and must not block. */
  Backlog(Consumer<Arrival> shed) {
    this.shed = shed;
  }

  synchronized void add(Arrival arrival) {
    if (closed) {
      return;
    }
    waiting.add(arrival);
    bytes += arrival.bytes();
    if (waiting.size() > nextLook) {
      Floods.shed(waiting, Arrival::kind, this::drop);
      nextLook = waiting.size() + Floods.GROWTH;
    }
    while (bytes > MOST_BYTES) {
      shed.accept(removeOldest());
    }
    notifyAll();
  }

  /** Waits for the oldest message. Returns null once it is closed. */
  synchronized @Nullable Arrival take() throws InterruptedException {
    while (waiting.isEmpty() && !closed) {
      wait();
    }
    return closed ? null : removeOldest();
  }

  /** Takes no more, and returns what was waiting. */
  synchronized List<Arrival> close() {
    closed = true;
    List<Arrival> left = List.copyOf(waiting);
    waiting.clear();
    notifyAll();
    return left;
  }

  private Arrival removeOldest() {
    Arrival oldest = waiting.remove();
    bytes -= oldest.bytes();
    nextLook = Math.min(nextLook, waiting.size() + Floods.GROWTH);
    return oldest;
  }

  private void drop(Arrival arrival) {
    bytes -= arrival.bytes();
    shed.accept(arrival);
  }

  /** A message, and where it stood when it arrived. */
  static final class Arrival {
    final ReceivedMessage message;

    /** It left the broker after this moment, by {@link System#nanoTime}. */
    final long sentAfter;

    /** From when its age counts: its arrival, or {@link #sentAfter} if it may have been held up. */
    final long bornAt;

    /** The latch's count of stops at its place in the order. */
    final long stopsBefore;

    private @Nullable String kind;

    Arrival(ReceivedMessage message, long sentAfter, long bornAt, long stopsBefore) {
      this.bornAt = bornAt;
      this.message = message;
      this.sentAfter = sentAfter;
      this.stopsBefore = stopsBefore;
    }

    String kind() {
      if (kind == null) {
        kind = Floods.kind(message.topic(), message.payload(), 0);
      }
      return kind;
    }

    private int bytes() {
      return ENTRY_BYTES + message.topic().length() + message.payload().length;
    }
  }
}
