package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Topic;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopicPublisherTest {
  record Fixed(String name, Supplier<Map<String, Object>> payload) implements Topic {
    @Override
    public Optional<Map<String, Object>> latest() {
      return Optional.ofNullable(payload.get());
    }
  }

  private final BridgeServices services = new BridgeServices(new ConcurrentHashMap<>());
  private final TopicPublisher publisher = new TopicPublisher(services);

  private List<String> round() {
    List<String> sent = new ArrayList<>();
    publisher.publish(
        (topic, payload) -> sent.add(topic + " " + new String(payload, StandardCharsets.UTF_8)));
    return sent;
  }

  @Test
  void aPayloadGoesOutOnceEvenFromAMapThatIsReused() {
    Map<String, Object> payload = new HashMap<>(Map.of("x", 1));
    services.topics.add(new Fixed("ros2/odom", () -> payload));
    services.topics.add(new Fixed("nothing", () -> null));
    assertThat(round()).containsExactly("ros2/odom {\"x\":1}");
    assertThat(round()).isEmpty();
    payload.put("x", 2);
    assertThat(round()).containsExactly("ros2/odom {\"x\":2}");
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(
      strings = {
        "",
        "#",
        "a/+",
        "/a",
        "a/",
        "a b",
        "a.b",
        "$SYS",
        "a/a/a/a/a/a/a/a/a",
        "status",
        "groups",
        "set",
        "request/clear_stop",
        "servo/main-1/set",
        "controller/base/set"
      })
  void anUnsafeNameOrOneOfTheNodesIsRefused(String name) {
    services.topics.add(new Fixed(name, () -> Map.of("x", 1)));
    assertThat(round()).isEmpty();
  }

  @Test
  void theFirstOfANameKeepsItUntilItGoes() {
    services.topics.add(new Fixed("tool", () -> Map.of("x", 1)));
    services.topics.add(new Fixed("tool", () -> Map.of("x", 2)));
    assertThat(round()).containsExactly("tool {\"x\":1}");
    services.topics.remove(0);
    assertThat(round()).containsExactly("tool {\"x\":2}");
  }

  @Test
  void oneThatFailsCostsTheOthersNothingAndMayRecover() {
    Map<String, Object> endless = new HashMap<>();
    endless.put("self", endless);
    services.topics.add(new Fixed("endless", () -> endless));
    services.topics.add(new Fixed("odd", () -> Map.of("x", new Object())));
    services.topics.add(new Fixed("huge", () -> Map.of("x", "x".repeat(1 << 20))));
    services.topics.add(
        new Fixed(
            "broken",
            () -> {
              throw new NoClassDefFoundError();
            }));
    services.topics.add(new Fixed("tool", () -> Map.of("x", 1)));
    assertThat(round()).containsExactly("tool {\"x\":1}");
    endless.clear();
    assertThat(round()).containsExactly("endless {}");
  }
}
