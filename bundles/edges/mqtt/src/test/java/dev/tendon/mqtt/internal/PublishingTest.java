package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Event;
import dev.tendon.api.config.JointSettings;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PublishingTest extends OnMosquitto {
  @Test
  void statusComesLastAndGoesOfflineOnACleanExit() {
    node.start().awaitOnline();
    client.await("status", "\"online\"", "\"version\":\"1.2.3\"");
    assertThat(
            client.heard().stream()
                .map(Client.Heard::topic)
                .takeWhile(topic -> !topic.equals("status")))
        .contains(
            "safety",
            "models",
            "servos",
            "groups",
            "bus/main/state",
            "servo/main-1/availability",
            "servo/main-1/health");
    assertThat(client.heard()).allMatch(one -> one.qos() == 1);

    node.close();
    client.await("status", "\"offline\"");
    assertThat(node.wheelStops).hasSize(1);
  }

  @Test
  void aReadingIsPublishedOnce() throws Exception {
    node.start().awaitOnline();
    node.cycle();
    client.await("servo/main-1/state", "\"position_deg\":90.0");
    int states = client.all("bus/main/state").size();
    eventually(() -> assertThat(client.all("bus/main/state")).hasSizeGreaterThan(states));
    assertThat(client.heard().stream().filter(one -> one.qos() == 0).map(Client.Heard::topic))
        .containsExactly("bus/main/frame", "servo/main-1/state");
  }

  @Test
  void atTheMaximumRateEveryCycleHasItsFrame() {
    node.configure("arm", Double.POSITIVE_INFINITY, List.of(), relay.url());
    node.start().awaitOnline();
    node.cycle();
    client.await("bus/main/frame");
    IntStream.range(1, 500).forEach(i -> node.cycle());
    client.await("bus/main/frame", "\"seq\":499,");
    assertThat(client.all("bus/main/frame")).hasSize(500).doesNotHaveDuplicates();
  }

  @Test
  void topicsOfRenamedAndLongGoneServosAreCleared() throws Exception {
    client.retain("servo/old/availability", "online");
    client.retain("servo/elbow/availability", "online");
    client.retain("bus/old/state", "{}");
    JointSettings elbow = new JointSettings("elbow", "main", 2, false, 0, 0, 0, 0, 0, 0);
    node.configure("arm", 20, List.of(elbow), relay.url());
    node.start().awaitOnline();
    client.await("status", "online");
    assertThat(client.latest("servo/old/availability")).isEqualTo("offline");

    node.servoNames = List.of("shoulder");
    client.sync();
    assertThat(client.all("servo/main-1/availability")).containsExactly("online", "");
    assertThat(client.latest("servo/main-1/health")).isEmpty();
    assertThat(client.latest("servo/shoulder/availability")).isEqualTo("online");

    eventually(
        () ->
            assertThat(
                    List.of(
                        client.latest("servo/old/availability"), client.latest("bus/old/state")))
                .containsOnly(""));
    assertThat(client.all("servo/elbow/availability")).containsExactly("online", "offline");
  }

  @Test
  void servosShowOfflineOnlyWhenRobotStaysAway() throws Exception {
    node.start().awaitOnline();
    node.services.robot = null;
    client.sync();
    node.services.robot = node.robot();
    client.sync();
    assertThat(client.all("servo/main-1/availability")).containsExactly("online");

    node.services.robot = null;
    client.await("servo/main-1/availability", "offline");
    client.await("servos", "\"online\":false");
    client.await("bus/main/state", "disconnected");
  }

  @Test
  void earlyEventsAreSentAndASwapRepeatsNone() {
    node.events.add(new Event("model_rejected", null, "before the start"));
    node.start().awaitOnline();
    client.await("event", "before the start");
    node.close();
    node.events.add(new Event("stopped", null, "during the swap"));
    node.start().awaitOnline();
    client.await("event", "during the swap");
    assertThat(client.all("event")).hasSize(2);
  }

  @Test
  void groupsAreRetainedAndFollowASave() throws Exception {
    node.start().awaitOnline();
    node.groups = Map.of("arm", List.of("elbow", "wrist"));
    client.sync();
    assertThat(client.all("groups"))
        .containsExactly("{\"all\":[\"main-1\"]}", "{\"arm\":[\"elbow\",\"wrist\"]}");
    own(new Client(broker.url())).await("groups", "wrist");
  }

  @Test
  void aPluginsTopicIsPublishedUnretainedAtQos0() throws Exception {
    node.services.topics.add(new TopicPublisherTest.Fixed("tool", () -> Map.of("x", 1)));
    node.start().awaitOnline();
    client.await("tool", "{\"x\":1}");
    assertThat(client.heard()).contains(new Client.Heard("tool", "{\"x\":1}", 0));
    Client late = own(new Client(broker.url()));
    late.sync();
    assertThat(late.all("tool")).isEmpty();
  }
}
