package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RequestQuotaTest {
  private final RequestQuota quota = new RequestQuota();

  @Test
  void anOperationThatOverflowsGetsFewPlacesUntilItsFloodEnds() {
    assertThat(admitted("read", 0)).isEqualTo(256);
    assertThat(quota.acquire("clear_stop", 0)).isTrue();
    IntStream.range(0, 256).forEach(i -> quota.release("read"));
    assertThat(admitted("read", 1)).isEqualTo(16);
    assertThat(admitted("read", 1 + RequestQuota.FLOOD_ENDS_NANOS)).isEqualTo(240);
  }

  private long admitted(String operation, long nanos) {
    return IntStream.range(0, 1000).filter(i -> quota.acquire(operation, nanos)).count();
  }
}
