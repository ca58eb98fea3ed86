package dev.tendon.devices.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class OutputBufferTest {
  @Test
  void aReaderNeverSeesPartsOfTwoUpdates() {
    OutputBuffer buffer = new OutputBuffer(List.of("a", "b", "c", "d"));
    assertThat(buffer.read()).isEmpty();
    buffer.write(0, new double[4]);
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              double[] values = new double[4];
              for (int i = 1; i <= 2_000_000; i++) {
                Arrays.fill(values, i);
                buffer.write(i, values);
              }
            });
    do {
      assertThat(
              buffer.read().orElseThrow().values().stream()
                  .map(n -> ((Number) n).longValue())
                  .distinct())
          .hasSize(1);
    } while (!writer.isDone());
    assertThat(buffer.read().orElseThrow()).containsEntry("d", 2e6);
  }

  @Test
  void noOutputMayHideAnother() {
    assertThatThrownBy(() -> new OutputBuffer(List.of("a", "a"))).hasMessageContaining("differ");
    assertThatThrownBy(() -> new OutputBuffer(List.of("time_ms"))).hasMessageContaining("differ");
  }
}
