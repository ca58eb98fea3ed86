package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.mqttclient.ReceivedMessage;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StopPairingTest {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final StopPairing pairing = new StopPairing();

  @Test
  void equalStopsArePairedOneToOne() {
    assertThat(pairing.isFirst(stop("{}"), true, 0)).isTrue();
    assertThat(pairing.isFirst(stop("{}"), true, 0)).isTrue();
    assertThat(pairing.isFirst(stop("{}"), false, 0)).isFalse();
    assertThat(pairing.awaitsQueuedCopy()).isTrue();
    assertThat(pairing.isFirst(stop("{}"), false, 0)).isFalse();
    assertThat(pairing.awaitsQueuedCopy()).isFalse();
  }

  @Test
  void aQueuedCopyIsAwaitedHoweverLongTheBacklogTakes() {
    assertThat(pairing.isFirst(stop("a"), true, SECOND)).isTrue();
    pairing.commandsDeliveredUpTo(0);
    assertThat(pairing.isFirst(stop("b"), false, 100 * SECOND)).isTrue();
    assertThat(pairing.awaitsQueuedCopy()).isTrue();
    assertThat(pairing.isFirst(stop("a"), false, 100 * SECOND)).isFalse();
  }

  @Test
  void aCopyThatTheBrokerDroppedIsNotAwaitedForEver() {
    assertThat(pairing.isFirst(stop("a"), true, 0)).isTrue();
    assertThat(pairing.isFirst(stop("b"), false, 0)).isTrue();
    pairing.commandsDeliveredUpTo(3 * SECOND);
    assertThat(pairing.awaitsQueuedCopy()).isFalse();
    assertThat(pairing.isFirst(stop("b"), true, 3 * SECOND)).isTrue();
  }

  private static ReceivedMessage stop(String payload) {
    return new ReceivedMessage(StopHandler.TOPIC, payload.getBytes(StandardCharsets.UTF_8), false);
  }
}
