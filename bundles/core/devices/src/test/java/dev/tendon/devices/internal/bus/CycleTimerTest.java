package dev.tendon.devices.internal.bus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.devices.internal.VirtualScheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Runs the schedule of 500 Hz on made-up times. */
class CycleTimerTest {
  private static final long US = 1000;

  private final CycleTimer timer = new CycleTimer(500, new VirtualScheduler());
  private final List<Long> starts = new ArrayList<>();
  private long now = timer.due();

  @Test
  void makesUpForAShortStallWithoutABurst() {
    run(10);
    now += 4500 * US;
    run(200);

    assertThat(periods(10)).allMatch(period -> period >= 1800 * US && period <= 2000 * US);
    assertThat(starts.get(209) - starts.get(0)).isEqualTo(209 * 2000 * US);
  }

  @Test
  void keepsTheMeanRateThroughFrequentStalls() {
    for (int i = 0; i < 100; i++) {
      run(10);
      now += 6000 * US;
    }
    run(400);

    assertThat(starts.get(1399) - starts.get(0)).isEqualTo(1399 * 2000 * US);
  }

  @Test
  void writesOffALongStall() {
    run(10);
    now += 500_000 * US;
    run(50);

    assertThat(periods(12)).containsOnly(2000 * US);
  }

  /** Each sleep overruns by 70 microseconds, and each cycle takes 950. */
  private void run(int cycles) {
    for (int i = 0; i < cycles; i++) {
      long start = timer.due() - now >= 0 ? timer.due() + 70 * US : now;
      now = start + 950 * US;
      starts.add(start);
      timer.cycleRan(start, now);
    }
  }

  private List<Long> periods(int from) {
    return IntStream.range(from + 1, starts.size())
        .mapToObj(i -> starts.get(i) - starts.get(i - 1))
        .toList();
  }
}
