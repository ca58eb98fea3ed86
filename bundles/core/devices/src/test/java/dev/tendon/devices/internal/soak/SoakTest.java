package dev.tendon.devices.internal.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random requests under random faults keep every safety rule; see docs/testing.md. */
class SoakTest {
  private static final long FIRST_SEED = Long.getLong("tendon.soak.seed", 1);
  private static final int SEEDS = Integer.getInteger("tendon.soak.seeds", 10);
  private static final long EXCHANGES = Long.getLong("tendon.soak.exchanges", 0);
  private static final int ROUNDS = 8;

  private static final int SEEDS_TO_CATCH_A_DEFECT = 30;

  private static final List<String> MUST_HAPPEN =
      List.of(
          "broker losses",
          "changes of angle limits",
          "changes of connector",
          "changes of line numbers",
          "changes of speed limits",
          "controllers stopped",
          "controllers that overran",
          "controllers withdrawn",
          "couplings that slipped",
          "courses cancelled",
          "courses taken over",
          "courses whose owner ended",
          "current claims",
          "errors thrown by plugins",
          "exceptions thrown by plugins",
          "first heartbeats",
          "frames of twins in motion",
          "geared joints claimed",
          "goals far beyond the limits",
          "goals that are NaN",
          "group halts with a silent servo",
          "holds begun",
          "holds checked",
          "holds left",
          "joints homed",
          "latched stops",
          "line faults",
          "line taps that threw",
          "long pauses",
          "movements checked",
          "overloads",
          "owners ended",
          "position claims",
          "power cuts",
          "refusals as not ready",
          "registers checked",
          "requests overtaken",
          "requests refused",
          "runs at a clamped rate",
          "runs finished",
          "runs with a latency timer",
          "runs with two connectors",
          "second connectors found",
          "settings changed in mid-motion",
          "short pauses",
          "states checked",
          "stops at a limit",
          "stops confirmed",
          "stops unconfirmed",
          "streamed goals checked",
          "swaps of the device services",
          "swaps of the models",
          "swaps of the transport",
          "timed movements",
          "turns by hand",
          "twins claimed",
          "twins failed in mid-motion",
          "unpluggings",
          "velocity claims");

  @TempDir Path homes;

  @Test
  void aSeedRepeatsEveryPacketAtTheSameTime() {
    long first = wireDigest("first", 8);

    assertThat(wireDigest("again", 8)).isEqualTo(first);
    assertThat(wireDigest("other", 18)).isNotEqualTo(first);
  }

  private long wireDigest(String home, long seed) {
    return Soak.run(homes.resolve(home), seed, 3, 0, PlantedDefect.NONE).wireDigest();
  }

  @ParameterizedTest
  @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
  void theChecksCatchAPlantedDefect(PlantedDefect defect) {
    Optional<String> firstFault =
        LongStream.range(1, SEEDS_TO_CATCH_A_DEFECT)
            .mapToObj(
                seed -> Soak.run(homes.resolve("seed" + seed), seed, ROUNDS, 0, defect).fault())
            .flatMap(Optional::stream)
            .findFirst();

    assertThat(firstFault.orElse("no fault").lines().findFirst().orElseThrow())
        .contains(defect.symptom);
  }

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // A long run is asked for; each wait in it is bounded.
  void randomRequestsUnderRandomFaultsBreakNoRule() {
    Map<String, Long> totals = new TreeMap<>();
    List<String> faults = new ArrayList<>();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      Findings run =
          Soak.run(
              homes.resolve("seed" + seed), seed, ROUNDS, EXCHANGES / SEEDS, PlantedDefect.NONE);
      run.tallies().forEach((what, count) -> totals.merge(what, count, Long::sum));
      run.fault().ifPresent(faults::add);
    }

    System.out.println("Soak: " + totals);
    assertThat(faults).isEmpty();
    assertThat(MUST_HAPPEN).filteredOn(what -> totals.getOrDefault(what, 0L) == 0).isEmpty();
  }
}
