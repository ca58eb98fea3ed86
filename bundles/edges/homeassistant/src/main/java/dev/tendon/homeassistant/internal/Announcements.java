package dev.tendon.homeassistant.internal;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** Knows what the broker retains for the node, and what must be sent to bring that up to date. */
final class Announcements {
  // Time for a servo to be found again after a start or a swap.
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Map<String, String> servoByTopic;
  private final Map<String, String> sent = new HashMap<>();
  private final Map<String, Long> missingSince = new HashMap<>();
  private final LongSupplier clock;

  /** {@code leftovers} are the topics that the broker has already, each with its servo's name. */
  Announcements(Map<String, String> leftovers, LongSupplier clock) {
    servoByTopic = new TreeMap<>(leftovers);
    this.clock = clock;
  }

  /** Has everything sent again. */
  void repeat() {
    sent.clear();
  }

  /** The payloads to retain by topic, in order. An empty one withdraws its entity. */
  Map<String, String> changes(EntityPlanner.Result census) {
    Set<String> topics = census.entities().stream().map(Entity::topic).collect(Collectors.toSet());
    Set<String> described =
        census.entities().stream().map(Entity::servo).collect(Collectors.toSet());
    Map<String, String> changes = new LinkedHashMap<>();
    long now = clock.getAsLong();
    servoByTopic.forEach(
        (topic, servo) -> {
          if (topics.contains(topic)
              || (!described.contains(servo) && census.expected().test(servo))) {
            missingSince.remove(topic);
          } else if (described.contains(servo)
              || census.renamed().contains(servo)
              || now - missingSince.computeIfAbsent(topic, any -> now) >= GRACE_NANOS) {
            changes.put(topic, "");
          }
        });
    for (String withdrawn : changes.keySet()) {
      servoByTopic.remove(withdrawn);
      sent.remove(withdrawn);
      missingSince.remove(withdrawn);
    }
    for (Entity entity : census.entities()) {
      servoByTopic.put(entity.topic(), entity.servo());
      if (!entity.payload().equals(sent.put(entity.topic(), entity.payload()))) {
        changes.put(entity.topic(), entity.payload());
      }
    }
    return changes;
  }
}
