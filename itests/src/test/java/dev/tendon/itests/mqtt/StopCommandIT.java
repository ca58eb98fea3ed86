package dev.tendon.itests.mqtt;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code tendon stop} succeeds only if everything stands. */
class StopCommandIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static SimBus bus;
  private static Server broker;
  private static Node node;

  @BeforeAll
  static void start() throws IOException {
    bus = rig.bus("1-2=H54-200-S500-R");
    broker = rig.mosquitto();
    node = rig.node().run("--tcp", rig.tcp(bus).address(), "--broker", broker.url());
    node.mqtt().awaitOnline("main-1", "main-2");
  }

  @Test
  void aWheelThatTheStopCannotReachIsNamed() throws IOException {
    Probe mqtt = node.mqtt();
    mqtt.request("clear_stop", "{}").ok();
    mqtt.set("main-1", "{\"mode\": \"velocity\", \"torque\": true, \"velocity_rpm\": 5}").ok();
    eventually(() -> assertThat(bus.servo(1).shaftRpm()).isPositive());
    bus.servo(1).setSilent(true);
    try {
      Result stop = node.cli("stop");
      assertThat(stop.failsWithOneLine()).contains("offline", "main-1", "cut the power");
      assertThat(stop.out()).isEmpty();
      Message json = new Message("response/stop", node.cli("stop", "--json").out(), false);
      assertThat(json.at("data/unconfirmed")).isEqualTo(List.of("main-1"));
      Message safety = mqtt.await("safety", state -> state.at("unconfirmed/0") != null);
      assertThat(new AsyncApi().faults(safety)).isEmpty();
    } finally {
      bus.servo(1).setSilent(false);
    }
    mqtt.await("safety", state -> List.of().equals(state.at("unconfirmed")));
    assertThat(node.cli("stop").succeeds()).contains("Stopped.");
  }

  @Test
  void aLatchThatCannotBeSavedIsAWarning() throws IOException {
    node.mqtt().request("clear_stop", "{}").ok();
    var file = node.home().resolve("data/stop.json");
    Files.deleteIfExists(file);
    // No file can replace a folder that holds something.
    var obstacle = Files.createDirectories(file.resolve("obstacle"));
    try {
      Result stop = node.cli("stop");
      assertThat(stop.exit()).isZero();
      assertThat(stop.out()).contains("Stopped.");
      assertThat(stop.err()).startsWith("tendon: warning: ");
    } finally {
      Files.delete(obstacle);
      file.toFile().delete();
    }
  }

  @Test
  void withoutAnAnswerItSaysToCutThePower() {
    String noBroker = "tcp://127.0.0.1:" + Tendon.freePort();
    assertThat(Tendon.cli("stop", "--broker", noBroker).failsWithOneLine())
        .contains(noBroker, "cut the power");
    assertThat(Tendon.cli("stop", "--broker", broker.url(), "--node", "absent").failsWithOneLine())
        .contains("no node 'absent'", "cut the power");
  }
}
