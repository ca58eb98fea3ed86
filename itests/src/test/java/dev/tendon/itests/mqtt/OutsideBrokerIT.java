package dev.tendon.itests.mqtt;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OutsideBrokerIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static SimBus bus;
  private static Server broker;
  private static Message answerToRetained;
  private static long torqueAfterRetained;

  @BeforeAll
  static void startWithARetainedCommandWaiting() throws IOException {
    bus = rig.bus("1-2=H54-200-S500-R");
    broker = rig.mosquitto();
    Probe mqtt = rig.probe(broker.url(), "robot");
    mqtt.publish(
        "servo/main-2/set",
        "{\"torque\": true, \"position_deg\": 90}".getBytes(StandardCharsets.UTF_8),
        true);
    rig.node().run("--tcp", rig.tcp(bus).address(), "--broker", broker.url());
    answerToRetained = mqtt.await("response/set");
    mqtt.awaitOnline("main-1", "main-2")
        .set("main-1", "{\"mode\": \"velocity\", \"torque\": true}")
        .ok();
    torqueAfterRetained = bus.servo(2).get("torque_enable");
  }

  @Test
  void aRetainedCommandMovesNothing() {
    answerToRetained.refused("retained");
    assertThat(torqueAfterRetained).isZero();
  }

  @Test
  void theWheelStopsWhenTheBrokerDies() {
    spin();
    broker.kill();
    eventually(() -> assertThat(bus.servo(1).shaftRpm()).isZero());
    broker.restart();
    rig.probe(broker.url(), "robot").awaitOnline("main-1");
    assertThat(bus.servo(1).get("torque_enable")).isOne();
  }

  @Test
  void theWheelStopsWhenTheBrokerGoesSilent() {
    Probe mqtt = spin();
    broker.program().signal("STOP");
    try {
      eventually(() -> assertThat(bus.servo(1).shaftRpm()).isZero());
    } finally {
      broker.program().signal("CONT");
    }
    mqtt.awaitAny(
        "status", status -> !status.retained() && status.string("state").equals("online"));
    assertThat(bus.servo(1).get("goal_velocity")).isZero();
  }

  private static Probe spin() {
    Probe mqtt = rig.probe(broker.url(), "robot").awaitOnline("main-1");
    mqtt.set("main-1", "{\"velocity_rpm\": 10}").ok();
    eventually(() -> assertThat(bus.servo(1).shaftRpm()).isPositive());
    return mqtt;
  }
}
