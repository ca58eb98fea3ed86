package dev.tendon.itests.mqtt;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttSecurityException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EmbeddedBrokerIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static SimBus bus;
  private static Node node;

  @BeforeAll
  static void start() throws IOException {
    bus = rig.bus("1-3=H54-200-S500-R");
    node = rig.node().run("--tcp", rig.tcp(bus).address());
    node.mqtt().awaitOnline("main-1", "main-2", "main-3");
  }

  @Test
  void thePythonExampleTurnsAServoAndReportsARefusal() {
    String python = "/usr/bin/python3";
    Tools.assume(
        Files.isExecutable(Path.of(python))
            && Program.run(python, "-c", "import paho.mqtt").exit() == 0,
        "python3-paho-mqtt is not installed");
    String script = System.getProperty("tendon.root") + "/examples/python/turn.py";
    String port = "--port=" + node.mqttPort();

    assertThat(Program.run(python, script, "main-1", "30", port).succeeds()).contains("main-1: ");
    assertThat(bus.servo(1).shaftDegrees()).isBetween(29.5, 30.5);
    assertThat(Program.run(python, script, "elbow", "30", port).failsWithOneLine())
        .contains("unknown_servo");
  }

  @Test
  void inAFloodTheNewestGoalWinsAndNoOlderOneOutlivesAStop() throws IOException {
    Probe mqtt = node.mqtt();
    mqtt.set("main-2", "{\"torque\": true}").ok();
    flood("servo/main-2/set/position_raw", IntStream.rangeClosed(1, 10_000)).awaitExit().succeeds();
    eventually(() -> assertThat(bus.servo(2).get("goal_position")).isEqualTo(10_000));

    mqtt.set("main-3", "{\"mode\": \"velocity\", \"torque\": true}").ok();
    Program wheel =
        flood("servo/main-3/set/velocity_raw", IntStream.range(0, 10_000).map(i -> 1000 + i % 2));
    eventually(() -> assertThat(bus.servo(3).shaftRpm()).isPositive());
    mqtt.request("stop", "{}").ok();
    assertThat(bus.servo(3).get("goal_velocity")).isZero();
    wheel.awaitExit().succeeds();
    mqtt.request("clear_stop", "{}").ok();
    mqtt.request("read", "{\"servo\": \"main-3\", \"registers\": [\"goal_velocity\"]}").ok();
    assertThat(bus.servo(3).get("goal_velocity")).isZero();
    assertThat(mqtt.all("response/stop")).hasSize(1);
  }

  @Test
  void aClearStopPartsTheGoalsBeforeItFromThoseAfterItWithinOneCycle() throws IOException {
    SimBus slowBus = rig.bus("1-2=H54-200-S500-R");
    Probe mqtt = rig.node().run("--tcp", rig.tcp(slowBus).address(), "--rate", "5").mqtt();
    mqtt.awaitOnline("main-1", "main-2");
    mqtt.set("main-1", "{\"torque\": true}").ok();
    mqtt.set("main-2", "{\"torque\": true}").ok();
    for (int goal = 1001; goal <= 1005; goal++) {
      mqtt.request("stop", "{}").ok();
      mqtt.publish("servo/main-1/set/position_raw", "" + goal);
      mqtt.publish("request/clear_stop", "{}");
      mqtt.set("main-2", "{\"position_raw\": " + goal + "}").ok();
      assertThat(slowBus.servo(1).get("goal_position")).isZero();
    }
  }

  @Test
  void anOversizedCommandIsRefused() {
    node.mqtt().set("main-1", "{\"led\": \"" + "x".repeat(20 << 20) + "\"}").refused("too_large");
  }

  @Test
  void aLoginKeepsStrangersOutAndStaysOutOfTheLog() {
    Node guarded =
        rig.node()
            .save("login.txt", "open sesame\n".getBytes(StandardCharsets.UTF_8))
            .yaml("login: {username: admin, password_file: login.txt}")
            .run("--sim", "1=H42-20-S300-R");
    assertThatThrownBy(() -> rig.probe(guarded.brokerUrl(), "robot"))
        .hasCauseInstanceOf(MqttSecurityException.class);
    MqttConnectOptions login = new MqttConnectOptions();
    login.setUserName("admin");
    login.setPassword("open sesame".toCharArray());
    Probe admin = rig.own(new Probe(guarded.brokerUrl(), "robot", login));
    admin.awaitOnline("main-1").set("main-1", "{\"led\": true}").ok();
    assertThat(guarded.log() + guarded.program().output() + admin.all("#"))
        .doesNotContain("sesame");
  }

  private static Program flood(String topic, IntStream values) throws IOException {
    Path lines =
        Files.write(rig.folder().resolve("flood"), values.mapToObj(Integer::toString).toList());
    return rig.start(
        new ProcessBuilder(
                Tools.require("mosquitto_pub"),
                "-h",
                "127.0.0.1",
                "-p",
                "" + node.mqttPort(),
                "-q",
                "1",
                "-l",
                "-t",
                "tendon/robot/" + topic)
            .redirectInput(lines.toFile()));
  }
}
