package dev.tendon.mqtt.internal;

import dev.tendon.mqttclient.ReceivedMessage;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;

/**
 * Pairs the two copies of each stop, so that it runs once. The direct copy comes on the stop
 * connection. The queued copy comes among the commands, and marks the stop's place in their order.
 * It is not thread-safe.
 */
final class StopPairing {
  // Forgetting a copy only makes its twin stop again.
  private static final int MOST_UNPAIRED = 1024;

  private final Deque<UnpairedStop> direct = new ArrayDeque<>();
  private final Deque<UnpairedStop> queued = new ArrayDeque<>();

  /** Whether this copy of a stop is the first to arrive. */
  boolean isFirst(ReceivedMessage stop, boolean isDirect, long nanos) {
    int content = 31 * Arrays.hashCode(stop.payload()) + Boolean.hashCode(stop.retained());
    forgetBefore(queued, nanos - BridgeConnection.STALL_NANOS);
    for (Iterator<UnpairedStop> twins = (isDirect ? queued : direct).iterator();
        twins.hasNext(); ) {
      if (twins.next().content() == content) {
        twins.remove();
        return false;
      }
    }
    Deque<UnpairedStop> own = isDirect ? direct : queued;
    own.add(new UnpairedStop(content, stop.retained(), nanos));
    if (own.size() > MOST_UNPAIRED) {
      own.remove();
    }
    return true;
  }

  /** While this holds, whatever arrives among the commands was sent before a stop that has run. */
  boolean awaitsQueuedCopy() {
    return !direct.isEmpty();
  }

  /**
   * The command connection has delivered what the broker sent before {@code nanos}. A copy that is
   * still missing well after that was dropped. The margin is for a broker that answers probes ahead
   * of the messages in its queue.
   */
  void commandsDeliveredUpTo(long nanos) {
    forgetBefore(direct, nanos - BridgeConnection.STALL_NANOS);
  }

  /** A new command connection brings a copy of no earlier stop, except a retained one. */
  void commandsSubscribeAnew() {
    direct.removeIf(stop -> !stop.retained());
    queued.clear();
  }

  private static void forgetBefore(Deque<UnpairedStop> copies, long nanos) {
    while (!copies.isEmpty() && copies.element().arrivedAt() - nanos < 0) {
      copies.remove();
    }
  }

  private record UnpairedStop(int content, boolean retained, long arrivedAt) {}
}
