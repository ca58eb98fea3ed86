package dev.tendon.devices.internal.cycle;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StallWatchTest {
  private static final long MS = 1_000_000;

  private final StallWatch watch = new StallWatch();

  @Test
  void aStallLingersUntilTheTimeoutHasFallenBack() {
    assertThat(watch.lingers(5 * MS, 0)).isFalse();
    assertThat(watch.lingers(250 * MS, 60_000 * MS)).isTrue();
    assertThat(watch.lingers(60 * MS, 61_000 * MS)).isTrue();
    assertThat(watch.lingers(15 * MS, 62_000 * MS)).isFalse();
  }

  @Test
  void aLineThatIsOrStaysSlowIsNoStall() {
    assertThat(watch.lingers(150 * MS, 0)).isFalse();
    assertThat(watch.lingers(700 * MS, 1000 * MS)).isTrue();
    assertThat(watch.lingers(700 * MS, 6000 * MS)).isFalse();
    assertThat(watch.lingers(700 * MS, 6040 * MS)).isFalse();
  }
}
