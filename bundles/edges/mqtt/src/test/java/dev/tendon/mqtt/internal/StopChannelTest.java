package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class StopChannelTest extends OnMosquitto {
  @Test
  void aStopIsObeyedAndAnsweredWhileTheOtherConnectionsCannotBeMadeAgain() throws Exception {
    node.start().awaitOnline();
    relay.stallNewConnections();
    relay.in().cut();
    client.await("status", "offline");
    eventually(() -> assertThat(relay.connections()).isGreaterThan(3));

    client.send("request/stop", "{\"transaction\": 1}");
    client.await("response/stop", ":1,", "\"ok\"");
    assertThat(client.latest("safety")).contains("\"stopped\":true");
    assertThat(node.online).isFalse();

    relay.reviveAll();
    node.awaitOnline();
    client.send("request/clear_stop", "{}");
    client.await("response/clear_stop", "\"ok\"");
    assertThat(client.latest("safety")).contains("\"stopped\":false");
    assertThat(node.calls).containsExactly("stop", "clear_stop");
  }

  @Test
  void aStopIsAnsweredWhileNoOtherResponseCanLeave() throws Exception {
    node.start().awaitOnline();
    relay.stallNewConnections();
    relay.out().stall();
    for (int i = 0; i < 10_000; i++) {
      client.fire("request/read", "{}");
    }
    client.send("request/stop", "{}");
    client.await("response/stop", "\"ok\"");
    assertThat(client.all("response/read")).isEmpty();
  }

  @Test
  void aStopThatSatInAStalledBrokerRunsAfterAllButTheGoalBeforeItDoesNot() throws Exception {
    node.start().awaitOnline();
    relay.stallNewConnections();
    List.of(relay.in(), relay.out(), relay.stop()).forEach(Relay.Line::stall);
    client.send("servo/a/set/velocity_rpm", "10");
    client.send("request/stop", "{}");
    eventually(() -> assertThat(relay.connections()).isGreaterThan(3));

    relay.stop().revive();
    eventually(() -> assertThat(node.stopped).isTrue());
    relay.reviveAll();
    client.await("response/stop", "\"ok\"");
    node.awaitOnline();
    client.sync();
    assertThat(node.commands).isEmpty();
  }

  @Test
  void losingOnlyTheStopConnectionStopsTheWheelsAndItIsMadeAgain() throws Exception {
    node.start().awaitOnline();
    relay.stop().stall();
    eventually(() -> assertThat(node.wheelStops).hasSize(1));
    eventually(() -> assertThat(relay.connections()).isEqualTo(6));
    node.awaitOnline();
    client.send("request/stop", "{}");
    client.await("response/stop", "\"ok\"");
  }

  @Test
  void theUnconfirmedShowBeforeTheAnswerAndStayWhileRobotIsAway() throws Exception {
    node.start().awaitOnline();
    client.await("safety", "\"unconfirmed\":[]");
    node.unconfirmed = List.of("main-1");
    client.send("request/stop", "{}");
    client.await("response/stop");
    assertThat(client.heard().stream().takeWhile(one -> !one.topic().equals("response/stop")))
        .anyMatch(
            one -> one.text().matches(".*\"stopped\":true.*\"unconfirmed\":\\[\"main-1\"].*"));

    node.services.robot = null;
    client.send("request/clear_stop", "{}");
    client.await("response/clear_stop");
    assertThat(client.latest("safety")).contains("\"stopped\":false", "[\"main-1\"]");
  }
}
