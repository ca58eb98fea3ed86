package dev.tendon.api;

import org.osgi.annotation.versioning.ConsumerType;

/** Register one as a service to hear of every event. All listeners share a thread: do not block. */
@ConsumerType
public interface EventListener {
  void onEvent(Event event);
}
