package dev.tendon.mqtt.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.payloads.Payloads;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Passes on the node's recent events, from where the last session or the last bridge left off. */
final class EventFeed {
  private final BridgeServices services;
  private final PublishQueue queue;
  private final Map<String, String> handover;
  // A key of the handover store, which outlives this bundle.
  private final String bookmark;
  private @Nullable Event newest;

  EventFeed(BridgeServices services, String node, PublishQueue queue) {
    this.services = services;
    this.queue = queue;
    handover = services.handover;
    bookmark = "tendon.mqtt.last-event." + node;
  }

  void collect() {
    Events events = services.events;
    if (events == null || queue.load() > 2 * PublishQueue.CROWDED) {
      return;
    }
    List<Event> recent = events.recent();
    int next = recent.size();
    while (next > 0 && !wasSent(recent.get(next - 1))) {
      next--;
    }
    for (Event event : recent.subList(next, recent.size())) {
      queue.add("event", true, 0, () -> Payloads.event(event));
      newest = event;
      handover.put(bookmark, mark(event));
    }
  }

  @SuppressWarnings("ReferenceEquality") // The same thing can happen twice in a millisecond.
  private boolean wasSent(Event event) {
    return newest == null ? mark(event).equals(handover.get(bookmark)) : event == newest;
  }

  private static String mark(Event event) {
    return event.timeMs() + "/" + System.identityHashCode(event);
  }
}
