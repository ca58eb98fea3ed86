package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.formats.json.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class InboundRouterTest extends OnMosquitto {
  @Test
  void theThreeSetTopicsBecomeCommands() throws Exception {
    node.start().awaitOnline();
    client.send("servo/a/set", "\uFEFF{\"torque\": \"ON\", \"Transaction\": {\"n\": [1.50]}}\r\n");
    client.send("servo/a/set/position_deg", "\uFEFF9e1\n");
    client.send("servo/a/set/mode", "\"Velocity\"");
    client.send("servo/a/set/led", "[1, 2, 3]");
    client.send("servo/a/set/led", "#ff0000");
    client.send("servo/a/set", "");
    client.send("request/reboot", "");
    client.send("set", "{\"timeout_ms\": 5, \"servos\": {\"a\": {}, \"b\": {\"timeout_ms\": 9}}}");
    client.sync();

    assertThat(node.commands.stream().map(Json::text))
        .containsExactly(
            "{\"a\":{\"torque\":\"ON\"}}",
            "{\"a\":{\"position_deg\":\"9e1\"}}",
            "{\"a\":{\"mode\":\"Velocity\"}}",
            "{\"a\":{\"led\":[1,2,3]}}",
            "{\"a\":{\"led\":\"#ff0000\"}}",
            "{\"a\":{\"timeout_ms\":5},\"b\":{\"timeout_ms\":9}}");
    assertThat(client.all("response/set"))
        .containsExactly("{\"transaction\":{\"n\":[1.50]},\"status\":\"ok\",\"data\":{}}");
    assertThat(node.calls).containsExactly("sync");
  }

  @Test
  void badInputIsRefusedWithItsTransactionAndRunsNothing() throws Exception {
    node.start().awaitOnline();
    client.send("servo/a/set", "{\"position_deg\": 90,5, \"transaction\": 1}");
    client.send("servo/a/set", "{\"transaction\": [2], \"torque\": true, \"torque\": false}");
    client.send("servo/a/set", "{\"transaction\": \"3\", \"led\": " + "[".repeat(40));
    client.send("servo/a/set/torque", "{\"transaction\": 4}");
    client.send("set", "{\"transaction\": 5, \"servo\": {}}");
    client.send("request/read", "{\"transaction\": 7, \"expires_at_ms\": 1000}");
    client.send("request/read", "[]");
    client.sync();

    client.await("response/set", "\"transaction\":1,", "bad_request");
    client.await("response/set", "\"transaction\":[2],", "bad_request", "torque");
    client.await("response/set", "\"transaction\":\"3\",", "too_large", "32");
    client.await("response/set", "\"transaction\":4,", "bare value");
    client.await("response/set", "\"transaction\":5,", "did you mean 'servos'");
    client.await("response/read", "\"transaction\":7,", "\"expired\"");
    client.await("response/read", "\"transaction\":null,", "bad_request");
    assertThat(node.commands).isEmpty();
    assertThat(node.calls).containsExactly("sync");
  }

  @Test
  void aSupersededCommandIsAnsweredOnlyIfItHasATransaction() throws Exception {
    node.refusal = new TendonException(ErrorCode.SUPERSEDED, "a newer goal came");
    node.start().awaitOnline();
    client.send("servo/a/set/position_deg", "1");
    client.send("servo/a/set", "{\"transaction\": 2}");
    client.sync();
    assertThat(client.all("response/set")).singleElement().asString().contains(":2,", "superseded");
  }

  @Test
  void retainedInputsAreRefusedButARetainedStopStops() throws Exception {
    client.retain("servo/a/set/velocity_rpm", "10");
    client.retain("request/clear_stop", "{}");
    client.retain("request/heartbeat", "{}");
    client.retain("request/stop", "{}");
    node.start().awaitOnline();
    client.sync();

    client.await("response/set", "\"retained\"");
    client.await("response/clear_stop", "\"retained\"");
    client.await("response/heartbeat", "\"retained\"");
    assertThat(node.commands).isEmpty();
    assertThat(node.calls).containsExactly("stop", "sync");
    assertThat(relay.connections()).isEqualTo(3);
  }

  @Test
  void anyPayloadStopsOnceAndTheLatchShowsBeforeTheAnswer() throws Exception {
    node.start().awaitOnline();
    for (String payload : List.of("", "now!", "{\"transaction\": 3, \"expires_at_ms\": 1}")) {
      client.send("request/stop", payload);
    }
    client.send("request/heartbeat", "{}");
    client.await("response/stop", ":3,");
    client.await("response/heartbeat", "ok");
    client.sync();

    assertThat(node.calls).containsExactlyInAnyOrder("stop", "stop", "stop", "heartbeat", "sync");
    assertThat(client.all("response/stop")).hasSize(3).allMatch(text -> text.contains("\"ok\""));
    assertThat(client.heard().stream().takeWhile(one -> !one.topic().equals("response/stop")))
        .anyMatch(one -> one.text().contains("\"stopped\":true"));
  }

  @Test
  void aStopOvertakesOlderMessagesWhichThenCannotUndoIt() throws Exception {
    node.start().awaitOnline();
    relay.in().stall();
    client.send("request/clear_stop", "{\"transaction\": \"older\"}");
    client.send("servo/a/set/velocity_rpm", "10");
    client.send("request/stop", "{}");
    client.send("servo/a/set/torque", "false");
    client.await("response/stop", "ok");
    // As if the dashboard had cleared the stop.
    node.stopped = false;
    relay.in().revive();
    client.sync();

    client.await("response/clear_stop", "older", "\"stopped\"");
    assertThat(node.calls).containsExactly("stop", "sync");
    assertThat(node.commands).containsExactly(Map.of("a", Map.of("torque", "false")));
  }

  @Test
  void theLateDirectCopyOfAStopDoesNotLatchAgain() throws Exception {
    node.start().awaitOnline();
    relay.stop().stall();
    client.send("request/stop", "{}");
    client.send("request/clear_stop", "{}");
    eventually(() -> assertThat(node.calls).contains("clear_stop"));
    relay.stop().revive();
    client.await("response/clear_stop");
    client.sync();
    assertThat(node.calls).containsExactly("stop", "clear_stop", "sync");
  }

  @Test
  void aGoalThatWaitedInTheNodeDoesNotOutliveAStop() throws Exception {
    node.start().awaitOnline();
    node.commandsMayReturn = new CompletableFuture<>();
    client.send("servo/a/set/torque", "true");
    client.send("servo/a/set/velocity_rpm", "10");
    // Only the command connection brings this, and it is run as it is read, behind the goal.
    client.send("request/STOP", "{}");
    client.await("response/STOP");
    node.stopped = false;
    node.commandsMayReturn.complete(null);
    client.await("response/set", "\"stopped\"", "overtook");
    assertThat(node.commands).noneMatch(command -> command.toString().contains("velocity"));
  }

  @Test
  void aGoalInALaggingConnectionDoesNotOutliveTheDashboardsStop() throws Exception {
    node.start().awaitOnline();
    relay.in().stall();
    client.send("servo/a/set/velocity_rpm", "10");
    node.latch();
    node.stopped = false;
    long since = System.nanoTime();
    eventually(
        () ->
            assertThat(System.nanoTime() - since).isGreaterThan(2 * BridgeConnection.PROBE_NANOS));
    relay.in().revive();
    client.await("response/set", "\"stopped\"", "overtook");
    assertThat(node.commands).isEmpty();
  }

  @Test
  void inputWaitsWhileResponsesCannotLeave() throws Exception {
    node.start().awaitOnline();
    relay.out().stall();
    // Each weighs as much as 200 small ones.
    String command = "{\"transaction\": \"" + "x".repeat(199 * 2048) + "\"}";
    for (int i = 0; i < 30; i++) {
      client.fire("servo/a/set", command);
    }
    eventually(() -> assertThat(node.wheelStops).hasSize(1));
    assertThat(node.commands).hasSizeBetween(1, 21);
    eventually(() -> assertThat(client.all("response/set")).hasSize(30));
    assertThat(client.all("response/set").stream().filter(text -> text.contains("\"ok\"")).count())
        .isEqualTo(node.commands.size());
  }

  @Test
  void whileServicesAreAwayItSaysBusyAndStillStops() throws Exception {
    node.start().awaitOnline();
    Robot robot = node.services.robot;
    node.services.robot = null;
    node.services.operations = null;
    client.send("servo/a/set/torque", "true");
    client.send("request/read", "{}");
    client.await("response/set", "\"busy\"");
    client.await("response/read", "\"busy\"");
    client.send("request/stop", "");
    client.await("response/stop", "\"busy\"", "is latched", "cut the power");
    node.services.robot = robot;
    client.sync();

    assertThat(node.stopped).isTrue();
    assertThat(node.commands).isEmpty();
    assertThat(relay.connections()).isEqualTo(3);
  }
}
