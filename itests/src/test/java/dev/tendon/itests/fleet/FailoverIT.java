package dev.tendon.itests.fleet;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.itests.harness.Tap;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FailoverIT {
  private static final String SET = "tendon/robot/servo/main-1/set";
  private static final String RESPONSE = "tendon/robot/response/set";

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void theNodeMovesToAnotherMemberWithItsWheelStoppedAndRunsNothingStale() throws Exception {
    List<Server> members = new NatsCluster(rig).members();
    Tap operator = rig.own(new Tap(members.get(2).url(), "tendon/#", null));
    operator.retain(SET, "{\"velocity_rpm\": 20, \"transaction\": \"old\"}");
    SimBus bus = rig.bus("1=H54-200-S500-R");
    String urls = members.stream().map(Server::url).collect(Collectors.joining(","));
    Node node = rig.node().run("--tcp", rig.tcp(bus).address(), "--broker", urls);
    operator.await("tendon/robot/servo/main-1/availability", "online");
    operator.await(RESPONSE, "old").refused("retained");
    operator.publish(SET, "{\"mode\": \"velocity\", \"torque\": true, \"velocity_rpm\": 10}");
    eventually(() -> assertThat(bus.servo(1).shaftRpm()).isPositive());
    List<String> stays = node.log().lines().filter(line -> line.contains("Online as")).toList();
    Server inUse =
        members.stream()
            .filter(member -> stays.get(stays.size() - 1).endsWith(member.url()))
            .findFirst()
            .orElseThrow();
    Tap survivor =
        inUse == members.get(2)
            ? rig.own(new Tap(members.get(1).url(), "tendon/#", null))
            : operator;

    // Held, so that the next command is surely sent before it is back.
    node.program().signal("STOP");
    long start = System.nanoTime();
    inUse.kill();
    survivor.clear();
    survivor.publish(SET, "{\"velocity_rpm\": 15, \"transaction\": \"meanwhile\"}");
    survivor.await(SET, "meanwhile");
    Journal journal = bus.journal();
    node.program().signal("CONT");

    survivor.await("tendon/robot/status", "online");
    survivor.await(RESPONSE, "old").refused("retained");
    // A member that is electing a leader may drop the node once more.
    eventually(
        () -> {
          survivor.publish(SET, "{\"led\": true, \"transaction\": \"back\"}");
          assertThat(bus.servo(1).get("led_red")).isEqualTo(255);
        });
    System.out.printf(
        "Commandable %d ms after its broker was killed%n", (System.nanoTime() - start) / 1_000_000);
    eventually(() -> assertThat(bus.servo(1).shaftRpm()).isZero());
    assertThat(journal.values(1, "goal_velocity")).containsOnly(0L);
    assertThat(bus.servo(1).get("torque_enable")).isOne();

    survivor.publish("tendon/robot/request/stop", "{}");
    survivor.await("tendon/robot/response/stop", "").ok();
  }
}
