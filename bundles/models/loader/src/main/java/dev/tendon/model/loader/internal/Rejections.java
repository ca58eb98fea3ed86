package dev.tendon.model.loader.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns faults into {@code model_rejected} events, and keeps them while there is no service. */
final class Rejections {
  private static final Logger LOG = LoggerFactory.getLogger(Rejections.class);
  private static final int MOST_KEPT = 256;

  private final List<Event> waiting = new ArrayList<>();
  private @Nullable Events events;

  synchronized void report(String fault) {
    Event event = new Event("model_rejected", null, fault);
    if (events != null) {
      events.publish(event);
    } else if (waiting.size() < MOST_KEPT) {
      waiting.add(event);
    } else {
      LOG.warn("{}", fault);
    }
  }

  synchronized void connect(Events service) {
    events = service;
    waiting.forEach(service::publish);
    waiting.clear();
  }

  synchronized void disconnect(Events service) {
    if (service.equals(events)) {
      events = null;
    }
  }
}
