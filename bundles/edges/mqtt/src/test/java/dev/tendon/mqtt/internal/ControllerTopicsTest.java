package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ControllerTopicsTest extends OnMosquitto {
  private static final String SET = "controller/base/set";

  @Test
  void anInputIsTakenAndAnsweredAsACommandIs() throws Exception {
    client.retain(SET, "{\"v\": 9, \"transaction\": 1}");
    node.start().awaitOnline();
    client.send(SET, "{\"v\": 1, \"transaction\": 2, \"expires_at_ms\": 9e15}");
    client.send(SET + "/v", "2");
    client.send(SET, "{\"v\": 9, \"transaction\": 3, \"expires_at_ms\": 1000}");
    client.send(SET, "{\"v\": 0,9, \"transaction\": 4}");
    client.send(SET, "");
    client.sync();
    assertThat(node.inputs).containsExactly("base {v=1}", "base {v=2}");
    client.await("response/set", ":1,", "\"retained\"");
    client.await("response/set", ":2,", "\"ok\"");
    client.await("response/set", ":3,", "\"expired\"");
    client.await("response/set", ":4,", "\"bad_request\"");
    assertThat(client.all("response/set")).hasSize(4);

    node.refusal = new TendonException(ErrorCode.NOT_READY, "base is not running");
    client.send(SET, "{\"v\": 1}");
    client.await("response/set", ":null,", "base is not running");
  }

  @Test
  void anInputThatWaitedSaysHowLong() throws Exception {
    holdUpTheRouter();
    client.send(SET, "{\"v\": 1}");
    client.send("request/heartbeat", "{}");
    client.await("response/heartbeat");
    int seconds = client.all("bus/main/state").size();
    eventually(() -> assertThat(client.all("bus/main/state")).hasSizeGreaterThan(seconds + 1));
    node.commandsMayReturn.complete(null);
    client.sync();
    assertThat(node.lastInputsAge).isGreaterThan(Duration.ofMillis(500));
  }

  @Test
  void anInputThatAStopOvertookNeverRuns() throws Exception {
    holdUpTheRouter();
    client.send(SET, "{\"v\": 1, \"transaction\": 1}");
    client.send("request/stop", "{}");
    client.await("response/stop");
    node.stopped = false;
    node.commandsMayReturn.complete(null);
    client.await("response/set", ":1,", "\"stopped\"");
    assertThat(node.inputs).isEmpty();
  }

  private void holdUpTheRouter() throws Exception {
    node.commandsMayReturn = new CompletableFuture<>();
    node.start().awaitOnline();
    client.send("servo/a/set/led", "true");
    eventually(() -> assertThat(node.commands).hasSize(1));
  }

  @Test
  void eachStateIsPublishedOnce() throws Exception {
    node.start().awaitOnline();
    for (long time : new long[] {1, 2}) {
      node.states = Map.of("base", Map.of("time_ms", time));
      client.await("controller/base/state", ":" + time);
      node.cycle();
      client.await("bus/main/frame", "\"seq\":" + (time - 1));
    }
    assertThat(client.heard().stream().filter(one -> one.topic().startsWith("controller/")))
        .containsExactly(
            new Client.Heard("controller/base/state", "{\"time_ms\":1}", 0),
            new Client.Heard("controller/base/state", "{\"time_ms\":2}", 0));
  }
}
