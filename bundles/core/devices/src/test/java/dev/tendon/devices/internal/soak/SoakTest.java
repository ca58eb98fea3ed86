package dev.tendon.devices.internal.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random requests under random faults publish nothing false and move nothing unasked; see
 * docs/testing.md.
 */
class SoakTest {
  private static final long FIRST_SEED = Long.getLong("tendon.soak.seed", 1);
  private static final int NODES = Integer.getInteger("tendon.soak.nodes", 8);
  private static final long EXCHANGES = Long.getLong("tendon.soak.exchanges", 0);
  private static final int SPELLS_TO_CATCH_SABOTAGE = 50;

  @TempDir Path homes;

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // A long run is asked for; each wait in it is bounded.
  void nothingFalseIsPublishedAndNothingMovesUnasked() {
    List<Findings> runs =
        LongStream.range(FIRST_SEED, FIRST_SEED + NODES)
            .mapToObj(seed -> start(seed, 1, EXCHANGES / NODES, Sabotage.NONE))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();

    Map<String, Long> totals = new TreeMap<>();
    runs.forEach(
        run -> run.tallies().forEach((what, count) -> totals.merge(what, count, Long::sum)));
    System.out.println("Soak: " + totals);
    assertThat(runs.stream().flatMap(run -> run.faults().stream())).isEmpty();
    assertThat(totals).containsKeys("states checked", "movements checked", "broker losses");
  }

  @Test
  void theChecksCatchPlantedDefects() {
    Map<Sabotage, String> expected =
        Map.of(
            Sabotage.WRONG_READING, "published a false present_position",
            Sabotage.WRONG_GOAL, "moved unasked from",
            Sabotage.NO_CAP, "above the cap",
            Sabotage.NO_STOP, "still runs after a stop");
    Map<Sabotage, CompletableFuture<Findings>> runs = new EnumMap<>(Sabotage.class);
    expected
        .keySet()
        .forEach(sabotage -> runs.put(sabotage, start(1, SPELLS_TO_CATCH_SABOTAGE, 0, sabotage)));

    expected.forEach(
        (sabotage, fault) ->
            assertThat(runs.get(sabotage).join().faults())
                .singleElement()
                .asString()
                .contains(fault));
  }

  /** A node mostly waits for its line, so each runs on a thread of its own. */
  private CompletableFuture<Findings> start(
      long seed, int spells, long exchanges, Sabotage sabotage) {
    return CompletableFuture.supplyAsync(
        () -> {
          Findings findings = new Findings(seed);
          List<Specimen> servos = seed % 2 == 1 ? Specimen.EVERY_FAMILY : Specimen.FAST_READERS;
          boolean flatOut = seed % 4 >= 2;
          try (Bench bench =
              new Bench(
                  homes.resolve(sabotage.name() + seed),
                  servos,
                  flatOut,
                  findings,
                  sabotage::spoil)) {
            new Soak(seed, bench, sabotage.spoil(bench.node.robot()), findings)
                .runUntil(
                    () -> findings.count("spells") >= spells && bench.exchanges() >= exchanges);
          }
          return findings;
        },
        task -> new Thread(task).start());
  }
}
