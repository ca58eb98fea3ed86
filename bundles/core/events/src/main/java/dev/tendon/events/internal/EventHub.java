package dev.tendon.events.internal;

import dev.tendon.api.Event;
import dev.tendon.api.EventListener;
import dev.tendon.api.Events;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes events from any thread without waiting, and delivers them in order on its own. */
@Component(immediate = true, service = Events.class)
public final class EventHub implements Events, AutoCloseable {
  static final int MOST_WAITING = 1024;
  static final int MOST_RECENT = 100;

  private static final Logger LOG = LoggerFactory.getLogger("tendon.event");
  private static final Pattern LINE_BREAKS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]+");
  private static final Pattern GOOD_NEWS =
      Pattern.compile(
          "park_started|park_finished|stop_saved|servo_ready|setup_written|controller_started|.*_(online|connected|cleared|applied|added|removed|deployed|changed|released)");

  private final List<EventListener> listeners = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Event> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
  private final Deque<Event> recent = new ArrayDeque<>();
  private final AtomicLong dropped = new AtomicLong();
  private final Thread delivery = new Thread(this::deliverUntilClosed, "tendon-events");
  private volatile boolean closed;

  @Activate
  public EventHub() {
    delivery.setDaemon(true);
    delivery.start();
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  public void addListener(EventListener listener) {
    listeners.add(listener);
  }

  public void removeListener(EventListener listener) {
    listeners.remove(listener);
  }

  @Override
  public void publish(Event event) {
    synchronized (recent) {
      if (recent.size() == MOST_RECENT) {
        recent.removeFirst();
      }
      recent.addLast(event);
      while (!waiting.offer(event)) {
        if (waiting.poll() != null) {
          dropped.incrementAndGet();
        }
      }
    }
  }

  @Override
  public List<Event> recent() {
    synchronized (recent) {
      return List.copyOf(recent);
    }
  }

  /** Delivers what is still waiting, for up to a second. */
  @Deactivate
  @Override
  public void close() {
    closed = true;
    delivery.interrupt();
    try {
      delivery.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    waiting.clear();
  }

  private void deliverUntilClosed() {
    while (!closed || !waiting.isEmpty()) {
      try {
        Event event = waiting.take();
        long lost = dropped.getAndSet(0);
        if (lost > 0) {
          deliver(
              new Event(
                  "events_dropped",
                  null,
                  lost + " events were dropped, as they came faster than the listeners took them"));
        }
        deliver(event);
      } catch (InterruptedException e) {
        // Only a wake-up: the loop's condition decides.
      }
    }
  }

  private void deliver(Event event) {
    if (GOOD_NEWS.matcher(event.type()).matches()) {
      LOG.info("{}", line(event));
    } else {
      LOG.warn("{}", line(event));
    }
    for (EventListener listener : listeners) {
      try {
        listener.onEvent(event);
      } catch (Throwable e) {
        LOG.error("{} failed on a {} event", listener.getClass().getName(), event.type(), e);
      }
    }
  }

  static String line(Event event) {
    String subject = event.servo() == null ? event.type() : event.type() + " " + event.servo();
    return LINE_BREAKS.matcher(subject + ": " + event.message()).replaceAll(" ");
  }
}
