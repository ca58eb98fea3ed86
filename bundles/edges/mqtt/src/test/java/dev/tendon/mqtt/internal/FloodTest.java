package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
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
  void anOversizedMessageIsRefusedWithoutAReconnectRetainedOrNot() throws Exception {
    client.retain("set", " ".repeat(3 << 20));
    node.start().awaitOnline();
    client.await("response/set", "too_large");
    client.send("set", "{\"x\": \"" + "x".repeat(2 << 20) + "\", \"transaction\": 6}");
    client.await("response/set", "\"transaction\":6,", "too_large", "1 MiB");
    assertThat(node.commands).isEmpty();
    assertThat(relay.connections()).isEqualTo(2);
  }
}
