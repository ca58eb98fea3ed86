package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** Runs alone, since a backlog that other tests prolong would count as a silent broker. */
@Isolated
class FloodTest extends OnMosquitto {
  @Test
  void everyCommandOfAFloodIsAnsweredInOrder() throws Exception {
    node.start().awaitOnline();
    for (int i = 0; i < 1000; i++) {
      client.fire("servo/a/set", "{\"transaction\":" + i + "}");
    }
    client.sync();
    assertThat(
            client.all("response/set").stream()
                .map(text -> Values.object(Json.parse(text), "").get("transaction")))
        .containsExactlyElementsOf(
            IntStream.range(0, 1000).mapToObj(i -> (Object) (long) i).toList());
  }

  @Test
  void aFloodThatOutrunsTheNodeIsShedAndAnsweredAndItsNewestGoalRuns() throws Exception {
    node.start().awaitOnline();
    node.commandsMayReturn = new CompletableFuture<>();
    client.fire("servo/a/set", "{\"torque\": true}");
    for (int i = 1; i <= 3000; i++) {
      client.fire("servo/a/set", "{\"position_raw\": " + i + ", \"transaction\": " + i + "}");
    }
    client.await("response/set", "\"transaction\":1500,", "\"superseded\"", "never ran");
    node.commandsMayReturn.complete(null);

    client.await("response/set", "\"transaction\":3000,", "\"ok\"");
    Tools.eventually(() -> assertThat(client.all("response/set")).hasSize(3000));
    assertThat(node.commands).hasSizeLessThan(1024).startsWith(Map.of("a", Map.of("torque", true)));
    assertThat(node.wheelStops).isEmpty();
  }

  @Test
  void anOversizedMessageIsRefusedWithoutAReconnectRetainedOrNot() throws Exception {
    client.retain("set", " ".repeat(3 << 20));
    node.start().awaitOnline();
    client.await("response/set", "too_large");
    client.send("set", "{\"x\": \"" + "x".repeat(2 << 20) + "\", \"transaction\": 6}");
    client.await("response/set", "\"transaction\":6,", "too_large", "1 MiB");
    assertThat(node.commands).isEmpty();
    assertThat(relay.connections()).isEqualTo(3);
  }
}
