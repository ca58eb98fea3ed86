package dev.tendon.mqtt.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.payloads.Payloads;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Passes on the node's recent events, from where the last session or the last bridge left off. */
final class EventFeed {
  private final BridgeServices services;
  private final PublishQueue outbox;
  // A system property, since it has to outlive this bundle.
  private final String bookmark;
  private @Nullable Event newest;

  EventFeed(BridgeServices services, String node, PublishQueue outbox) {
    this.services = services;
    this.outbox = outbox;
    bookmark = "tendon.mqtt.last-event." + node;
  }

  void collect() {
    Events events = services.events;
    if (events == null || outbox.load() > 2 * PublishQueue.CROWDED) {
      return;
    }
    List<Event> recent = events.recent();
    int next = recent.size();
    while (next > 0 && !wasSent(recent.get(next - 1))) {
      next--;
    }
    for (Event event : recent.subList(next, recent.size())) {
      outbox.add("event", PublishQueue.Kind.AFTER_RETAINED, 0, () -> Payloads.event(event));
      newest = event;
      System.setProperty(bookmark, mark(event));
    }
  }

  @SuppressWarnings("ReferenceEquality") // The same thing can happen twice in a millisecond.
  private boolean wasSent(Event event) {
    return newest == null ? mark(event).equals(System.getProperty(bookmark)) : event == newest;
  }

  private static String mark(Event event) {
    return event.timeMs() + "/" + System.identityHashCode(event);
  }
}
