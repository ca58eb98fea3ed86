package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.mqtt.internal.Backlog.Arrival;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.payloads.Floods;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BacklogTest {
  private final List<String> shed = new ArrayList<>();
  private final Backlog backlog = new Backlog(arrival -> shed.add(text(arrival)));

  @Test
  void aFloodLosesItsOlderGoalsAndNothingElseOnItsTopicOrAnother() {
    add("servo/a/set", "{\"torque\": true, \"position_deg\": 0}");
    add("servo/b/set", "{\"position_deg\": -1}");
    for (int goal = 1; goal <= Floods.GROWTH - 2; goal++) {
      add("servo/a/set", "{\"position_deg\": " + goal + "}");
    }
    assertThat(shed).isEmpty();
    add("servo/a/set", "{\"torque\": false}");

    assertThat(waiting())
        .containsExactly(
            "{\"torque\": true, \"position_deg\": 0}",
            "{\"position_deg\": -1}",
            "{\"position_deg\": 1022}",
            "{\"torque\": false}");
    assertThat(shed).hasSize(1021);
  }

  @Test
  void aFloodOverSeveralServosKeepsTheNewestGoalOfEach() {
    for (int i = 0; i < 120_000; i++) {
      add("set", "{\"servos\": {\"s" + i % 12 + "\": {\"position_raw\": " + i + "}}}");
    }
    List<String> waiting = waiting();
    assertThat(waiting).hasSizeLessThan(12 * Floods.MOST_ALIKE + Floods.GROWTH);
    assertThat(waiting.get(waiting.size() - 12)).contains("s0", "119988");
    assertThat(shed).hasSize(120_000 - waiting.size());
  }

  @Test
  void textInAValueIsNoKey() {
    assertThat(arrival("set", "{\"transaction\": \"a\\\":b\", \"led\": [\"x\"]}").kind())
        .isEqualTo(arrival("set", "{\"transaction\":7,\"led\":true}").kind())
        .isNotEqualTo(arrival("set", "{\"transaction\":7}").kind());
  }

  @Test
  void memoryIsBoundedEvenIfNoTwoMessagesAreAlike() {
    for (int i = 0; i < 20; i++) {
      add("request/op" + i, i + " ".repeat(1 << 20));
    }
    assertThat(shed.stream().map(String::strip)).containsExactly("0", "1", "2", "3", "4");
  }

  private void add(String topic, String payload) {
    backlog.add(arrival(topic, payload));
  }

  private List<String> waiting() {
    return backlog.close().stream().map(BacklogTest::text).toList();
  }

  private static Arrival arrival(String topic, String payload) {
    return new Arrival(
        new ReceivedMessage(topic, payload.getBytes(StandardCharsets.UTF_8), false), 0, 0, 0);
  }

  private static String text(Arrival arrival) {
    return new String(arrival.message.payload(), StandardCharsets.UTF_8);
  }
}
