package dev.tendon.async;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Publishes events for a component that outlives the {@link Events} service. */
public final class EventOutbox {
  private static final int MOST_WAITING = 64;

  private final Deque<Event> waiting = new ArrayDeque<>();
  private @Nullable Events events;

  /** Keeps the event, and the latest before it, until there is a service to take them. */
  public synchronized void publish(Event event) {
    if (events != null) {
      events.publish(event);
      return;
    }
    if (waiting.size() == MOST_WAITING) {
      waiting.removeFirst();
    }
    waiting.addLast(event);
  }

  public synchronized void attach(Events service) {
    events = service;
    waiting.forEach(service::publish);
    waiting.clear();
  }

  public synchronized void detach(Events service) {
    if (service.equals(events)) {
      events = null;
    }
  }
}
