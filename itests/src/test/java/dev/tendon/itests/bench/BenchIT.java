package dev.tendon.itests.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.SimBus;
import dev.tendon.text.Values;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The benchmark runs, and leaves other people's servos alone. No speed is judged here. */
class BenchIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void measuresEveryPhaseAndAPeer() {
    Message report =
        bench("--servos=1-3=H54-200-S500-R", "--peer=test -c \"$BENCH_PORT\" && echo 12.5");

    for (String phase : List.of("read", "delay", "write", "silent")) {
      assertThat(report.number("phases/" + phase + "/cycle_hz")).as(phase).isPositive();
    }
    // A request of 17 bytes and three replies of 27, at ten bits a byte and 4 Mbps.
    assertThat(report.number("phases/read/wire_limit_hz")).isEqualTo(4081.63);
    assertThat(report.number("phases/delay/delay_us/p50")).isPositive();
    assertThat(report.number("phases/write/goal_hz")).isPositive();
    assertThat(report.number("peers/0/cycle_hz")).isEqualTo(12.5);
  }

  @Test
  void onlyReadsOnAPortThatItDidNotMake() throws IOException {
    SimBus bus = rig.bus("1=H54-200-S500-R");
    bus.setBaud(1_000_000);
    bus.setPaced(true);
    var journal = bus.journal();
    String port = "--serial=" + rig.pty(bus).address();

    assertThat(Tendon.cli("bench", port, "--phases=write").failsWithOneLine())
        .contains("--allow-motion");
    Message report = bench(port, "--baud=1000000");

    assertThat(Values.object(report.at("phases"), "phases")).containsOnlyKeys("read");
    // 42 bytes at 1 Mbps, and the factory's return delay of 0.5 ms.
    assertThat(report.number("phases/read/wire_limit_hz")).isEqualTo(1086.96);
    assertThat(journal.writes()).isEmpty();
  }

  private static Message bench(String... flags) {
    ProcessBuilder command = Tendon.command("bench", "--json", "--seconds=0.5", "--warm-up=0");
    command.command().addAll(List.of(flags));
    return new Message("", rig.start(command).awaitExit().succeeds(), false);
  }
}
