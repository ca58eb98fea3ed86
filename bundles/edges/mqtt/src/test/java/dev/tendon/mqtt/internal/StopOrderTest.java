package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class StopOrderTest {
  private final AtomicLong now = new AtomicLong();
  private final StopOrder order = new StopOrder(now::get);

  @Test
  void equalStopsArePairedOneToOne() {
    assertThat(List.of(order.isFirst(stop("{}"), true), order.isFirst(stop("{}"), true)))
        .containsOnly(true);
    assertThat(order.isFirst(stop("{}"), false)).isFalse();
    assertThat(order.isOvertaken()).isTrue();
    assertThat(order.isFirst(stop("{}"), false)).isFalse();
    assertThat(order.isOvertaken()).isFalse();
  }

  @Test
  void aCopyThatTheBrokerDroppedIsNotAwaitedForEver() {
    assertThat(order.isFirst(stop("a"), true)).isTrue();
    assertThat(order.isFirst(stop("b"), false)).isTrue();
    now.set(TimeUnit.SECONDS.toNanos(3));
    assertThat(order.isOvertaken()).isFalse();
    assertThat(order.isFirst(stop("b"), true)).isTrue();
  }

  private static InboundMessage stop(String payload) {
    return new InboundMessage(
        InboundRouter.STOP, payload.getBytes(StandardCharsets.UTF_8), false, false);
  }
}
