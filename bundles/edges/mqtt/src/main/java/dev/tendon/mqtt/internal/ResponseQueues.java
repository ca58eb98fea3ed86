package dev.tendon.mqtt.internal;

import java.util.List;

/**
 * The queues that share the publishing connection. Each has a window of its own, so a flood in one
 * holds up no other.
 *
 * @param ordinary responses, progress and events
 * @param shed the refusals of floods, and of messages that never had their turn
 */
record ResponseQueues(PublishQueue ordinary, PublishQueue heartbeats, PublishQueue shed) {
  ResponseQueues(Runnable wake) {
    this(new PublishQueue(wake), new PublishQueue(wake), new PublishQueue(wake));
  }

  List<PublishQueue> all() {
    return List.of(heartbeats, ordinary, shed);
  }
}
