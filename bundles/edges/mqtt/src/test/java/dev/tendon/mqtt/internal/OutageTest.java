package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutageTest extends OnMosquitto {
  @Test
  void aBrokerThatIsLateAndThenForgetsEverythingGetsItAllAgain() throws Exception {
    broker.close();
    node.configure("arm", 20, List.of(), broker.url());
    node.start();
    broker.start();
    node.awaitOnline();
    assertThat(node.wheelStops).isEmpty();

    broker.close();
    eventually(() -> assertThat(node.wheelStops).hasSize(1));
    broker.start();
    Client again = own(new Client(broker.url()));
    again.await("status", "online");
    for (String topic :
        List.of("servos", "safety", "models", "bus/main/state", "servo/main-1/availability")) {
      again.await(topic);
    }
    again.sync();
  }

  @Test
  void whatSatInAStalledConnectionNeverRuns() throws Exception {
    node.start().awaitOnline();
    client.send("request/slow", "{\"transaction\": 1}");
    client.await("progress/slow", "\"transaction\":1,", "\"fraction\":0.5");
    node.slowProgress.onCancel(
        reason ->
            node.slowAnswer.completeExceptionally(
                new TendonException(ErrorCode.CANCELLED, reason)));
    relay.in().stall();
    relay.out().stall();
    client.send("servo/a/set/velocity_rpm", "10");
    eventually(() -> assertThat(node.wheelStops).hasSize(1));
    client.await("response/slow", "\"cancelled\"", "the MQTT broker was lost");

    // The old connection's will comes after the new one is online.
    relay.in().revive();
    relay.out().revive();
    client.await("status", "offline");
    eventually(() -> assertThat(client.latest("status")).contains("online"));
    client.sync();
    assertThat(node.commands).isEmpty();
  }

  @Test
  void losingOnlyThePublishingConnectionStopsTheWheels() throws Exception {
    node.start().awaitOnline();
    relay.out().stall();
    client.send("request/unheard", "{}");
    eventually(() -> assertThat(node.wheelStops).hasSize(1));
    client.await("response/unheard", "\"ok\"");
  }

  @Test
  void failsOverToTheNextBroker() throws Exception {
    Mosquitto first = own(new Mosquitto(folder));
    node.configure("arm", 20, List.of(), first.url(), broker.url());
    node.start().awaitOnline();
    assertThat(client.heard()).isEmpty();
    first.close();
    client.await("status", "online");
    client.sync();
    assertThat(node.wheelStops).hasSize(1);
  }

  @Test
  void onlyAChangeOfConnectionReconnects() throws Exception {
    node.start().awaitOnline();
    node.configure("arm", 5, List.of(), relay.url());
    client.sync();
    node.services.settings = null;
    client.sync();
    assertThat(node.wheelStops).isEmpty();

    node.configure("leg", 5, List.of(), relay.url());
    client.await("status", "offline");
    assertThat(node.wheelStops).hasSize(1);
    eventually(() -> assertThat(relay.connections()).isEqualTo(6));
  }

  @Test
  void aNewcomerWithTheSameNameYields() throws Exception {
    node.start().awaitOnline();
    StandInNode newcomer = own(new StandInNode(broker.url())).start();
    eventually(
        () ->
            assertThat(newcomer.events)
                .singleElement()
                .asString()
                .contains("name_taken", "'arm'", "--node"));
    client.send("servo/a/set/torque", "true");
    client.sync();
    newcomer.close();
    client.sync();

    assertThat(node.commands).hasSize(1);
    assertThat(newcomer.commands).isEmpty();
    assertThat(client.all("status")).hasSize(1);
    assertThat(relay.connections()).isEqualTo(3);
  }

  @Test
  void ofTwoNodesThatStartTogetherOneKeepsTheName() throws Exception {
    StandInNode twin = own(new StandInNode(broker.url())).start();
    node.start();
    eventually(() -> assertThat(node.events.size() + twin.events.size()).isEqualTo(1));
    StandInNode winner = node.events.isEmpty() ? node : twin;
    StandInNode loser = node.events.isEmpty() ? twin : node;
    winner.awaitOnline();
    eventually(() -> assertThat(loser.online).isFalse());
    client.send("servo/a/set/torque", "true");
    client.sync();
    assertThat(winner.commands).hasSize(1);
    assertThat(loser.commands).isEmpty();
    assertThat(client.latest("status")).contains("online");
  }

  @Test
  void theStatusOfANodeThatDiedWithoutAWillIsNoRival() throws Exception {
    client.retain("status", "{\"state\": \"online\", \"instance\": \"0\"}");
    client.retain("bus/main/state", "{}");
    node.start().awaitOnline();
    assertThat(node.events).isEmpty();
  }
}
