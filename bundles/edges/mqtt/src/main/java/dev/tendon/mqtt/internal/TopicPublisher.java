package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.Topic;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Limits;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes what is new on each {@link Topic} service. One that fails costs only its own. */
final class TopicPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(TopicPublisher.class);
  private static final int MOST_LEVELS = 8;
  // Payloads under these would pass for the node's own, or come back to it as commands.
  private static final Set<String> NODE_ROOTS =
      Set.of(
          "status",
          "servos",
          "groups",
          "safety",
          "models",
          "bus",
          "servo",
          "controller",
          "event",
          "set",
          "request",
          "response",
          "progress");

  private final BridgeServices services;
  private IdentityHashMap<Topic, Feed> feeds = new IdentityHashMap<>();

  TopicPublisher(BridgeServices services) {
    this.services = services;
  }

  void publish(BiConsumer<String, byte[]> out) {
    IdentityHashMap<Topic, Feed> present = new IdentityHashMap<>();
    Set<String> taken = new HashSet<>();
    for (Topic topic : services.topics) {
      Feed feed = feeds.containsKey(topic) ? feeds.get(topic) : new Feed(topic);
      present.put(topic, feed);
      feed.publish(taken, out);
    }
    feeds = present;
  }

  private static String requireAllowed(String name) {
    String[] levels = name.split("/", -1);
    for (String level : levels) {
      Names.requireSafe(level, "the topic level");
    }
    if (levels.length > MOST_LEVELS) {
      throw refusal(name, "has over " + MOST_LEVELS + " levels");
    }
    if (NODE_ROOTS.contains(levels[0])) {
      throw refusal(name, "is among the node's own");
    }
    return name;
  }

  private static TendonException refusal(String name, String why) {
    return new TendonException(
        ErrorCode.BAD_REQUEST, "the topic " + Text.quote(name) + " " + why + "; choose another");
  }

  /** One service, and what was last published for it. */
  private static final class Feed {
    private final Topic topic;
    private @Nullable String name;
    // Compared as bytes, since a plugin may change and return the same map.
    private byte[] last = {};
    private boolean warned;

    Feed(Topic topic) {
      this.topic = topic;
    }

    void publish(Set<String> taken, BiConsumer<String, byte[]> out) {
      try {
        if (name == null) {
          name = requireAllowed(topic.name());
        }
        if (!taken.add(name)) {
          throw refusal(name, "is another plugin's");
        }
        byte[] payload = topic.latest().map(Json::bytes).orElse(last);
        if (payload.length > Limits.MAX_BYTES) {
          throw Limits.tooLarge("its payload");
        }
        if (!Arrays.equals(payload, last)) {
          last = payload;
          out.accept(name, payload);
        }
      } catch (Throwable e) {
        if (!warned) {
          warned = true;
          LOG.warn("{} is not published: {}", topic.getClass().getName(), e.toString());
        }
      }
    }
  }
}
