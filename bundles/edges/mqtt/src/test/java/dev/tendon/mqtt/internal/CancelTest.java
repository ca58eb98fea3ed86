package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CancelTest extends OnMosquitto {
  @BeforeEach
  void startASlowOperation() throws Exception {
    node.start().awaitOnline();
    client.send("request/slow", "{\"transaction\": 1}");
    client.await("progress/slow");
  }

  @Test
  void anOperationThatIgnoresTheLossOfTheBrokerGetsItsTrueAnswerLater() throws Exception {
    relay.in().cut();
    eventually(() -> assertThat(relay.connections()).isEqualTo(5));
    node.awaitOnline();
    client.sync();
    assertThat(client.all("response/slow")).isEmpty();

    List<String> reasons = new ArrayList<>();
    node.slowProgress.onCancel(reasons::add);
    assertThat(reasons).containsExactly("the MQTT broker was lost");
    node.slowAnswer.complete("finished");
    client.await("response/slow", "\"ok\"", "finished");
  }

  @Test
  void aBridgeThatLeavesWaitsForTheOperationsOwnAnswer() {
    node.slowProgress.onCancel(
        reason ->
            CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS)
                .execute(
                    () ->
                        node.slowAnswer.completeExceptionally(
                            new TendonException(ErrorCode.CANCELLED, "braked, as " + reason))));
    node.close();
    client.await("status", "offline");
    assertThat(client.all("response/slow"))
        .singleElement()
        .asString()
        .contains("\"cancelled\"", "braked, as the MQTT bridge is leaving");
  }

  @Test
  void aBridgeThatLeavesClaimsNothingOfAnOperationThatGoesOn() {
    node.close();
    client.await("status", "offline");
    assertThat(client.all("response/slow")).isEmpty();
    assertThat(node.slowAnswer).isNotDone();
  }
}
