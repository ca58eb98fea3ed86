package dev.tendon.api;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** The service that logs events and hands them to every {@link EventListener}. */
@ProviderType
public interface Events {
  /** Returns at once; listeners hear of the event later, in order. */
  void publish(Event event);

  /** The latest events, oldest first. */
  List<Event> recent();
}
