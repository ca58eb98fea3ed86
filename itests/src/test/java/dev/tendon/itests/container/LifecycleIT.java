package dev.tendon.itests.container;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.PtyServer;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An arm that holds and a wheel that turns, through each kind of link and each way of ending. */
class LifecycleIT {
  @RegisterExtension static final Rig rig = new Rig();

  private final SimBus bus = rig.bus("1=H54-200-S500-R,2=H42-20-S300-R");
  private final SimServo arm = bus.servo(1);
  private final SimServo wheel = bus.servo(2);
  private final Journal journal = bus.journal();

  @Test
  void waitsForALateSerialPortAndStopsItsWheelOnSigterm() throws IOException {
    PtyServer pty = rig.pty(bus);
    pty.unplug();
    Server mosquitto = rig.mosquitto();
    Node node = rig.node().run("--serial", pty.address(), "--broker", mosquitto.url());
    node.program().awaitOutput(pty.address());
    pty.replug();
    holdAndTurn(node);

    String[] broker = {"-h", "127.0.0.1", "-p", "" + mosquitto.port()};
    tool("mosquitto_pub", broker, "-t", "tendon/robot/servo/main-1/set/led", "-m", "#ff0000");
    eventually(() -> assertThat(arm.get("led_red")).isEqualTo(255));
    assertThat(tool("mosquitto_sub", broker, "-t", "tendon/robot/servo/main-1/state", "-C", "1"))
        .contains("\"torque\":true");

    assertCleanExit(node.program().stop());
    assertThat(
            node.program()
                .err()
                .lines()
                .filter(line -> line.startsWith("warning") && line.contains(pty.address())))
        .hasSize(1);
    node.mqtt().await("status", status -> status.string("state").equals("offline"));
  }

  @Test
  void stopsAWheelBehindSer2netOnSighup() throws IOException {
    Node node = rig.node();
    ProcessBuilder run = node.command("run", "--tcp", rig.ser2net(rig.pty(bus), 57_600).address());
    // A build under nohup would pass on its deafness to SIGHUP. Only GNU env can undo that.
    if (Program.run("env", "--default-signal=HUP", "true").exit() == 0) {
      run.command().addAll(0, List.of("env", "--default-signal=HUP"));
    }
    node.launch(run).awaitOutput(Node.READY);
    holdAndTurn(node);

    assertCleanExit(node.program().signal("HUP").awaitExit());
  }

  @Test
  void stopsTheWheelThatAKilledNodeLeftAndExitsCleanlyOnSigint() throws IOException {
    String address = rig.tcp(bus).address();
    Node node = rig.node().run("--tcp", address, "--node", "first");
    holdAndTurn(node);
    assertThat(
            Program.run(
                    rig.node().command("run", "--tcp", address, "--home", node.home().toString()))
                .failsWithOneLine())
        .contains("process " + node.program().pid(), "--home");

    node.program().signal("KILL").awaitExit();
    assertThat(wheel.shaftRpm()).isPositive();
    node.run("--tcp", address);

    assertThat(node.name()).as("flags hold for one run").isEqualTo("robot");
    node.mqtt().await("servo/main-1/state", state -> Objects.equals(state.at("torque"), true));
    eventually(() -> assertThat(wheel.shaftRpm()).isZero());
    node.mqtt().awaitOnline("main-2").set("main-2", "{\"velocity_rpm\": 5}").ok();
    eventually(() -> assertThat(wheel.shaftRpm()).isPositive());
    assertCleanExit(node.program().signal("INT").awaitExit());
  }

  @Test
  void onExitReleaseSwitchesTorqueOff() throws IOException {
    Node node =
        rig.node().yaml("safety: {on_exit: release}\n").run("--serial", rig.pty(bus).address());
    holdAndTurn(node);

    node.program().stop().succeeds();

    assertThat(arm.get("torque_enable")).isZero();
    assertThat(wheel.get("torque_enable")).isZero();
  }

  @Test
  void aSignalDuringTheBootIsACleanExit() {
    Node node = rig.node();
    Program run = node.launch(node.command("run", "--sim", "1=H42-20-S300-R"));
    eventually(() -> assertThat(node.home().resolve("data/container")).exists());

    Result end = run.stop();

    end.succeeds();
    assertThat(end.err()).doesNotContain("Exception");
  }

  private void holdAndTurn(Node node) {
    Probe mqtt = node.mqtt().awaitOnline("main-1", "main-2");
    assertThat(journal.writes()).as("writes before any command").isEmpty();
    mqtt.set("main-1", "{\"torque\": true, \"position_deg\": 18}").ok();
    mqtt.set("main-2", "{\"mode\": \"velocity\", \"torque\": true, \"velocity_rpm\": 10}").ok();
    // Half a turn of the H54-200 is 250,961 pulses.
    eventually(() -> assertThat(arm.shaftPosition()).isCloseTo(25_096, within(1.0)));
    eventually(() -> assertThat(wheel.shaftRpm()).isCloseTo(10, within(0.1)));
    journal.clear();
  }

  private void assertCleanExit(Result end) {
    end.succeeds();
    assertThat(end.err()).doesNotContain("Exception", "\tat ", "WARNING");
    assertThat(wheel.get("goal_velocity")).isZero();
    assertThat(wheel.get("torque_enable")).isOne();
    assertThat(arm.get("torque_enable")).isOne();
    assertThat(journal.values(1, "torque_enable")).isEmpty();
    assertThat(arm.shaftPosition()).isCloseTo(25_096, within(1.0));
  }

  private static String tool(String name, String[] broker, String... arguments) {
    ProcessBuilder command = new ProcessBuilder(Tools.require(name));
    command.command().addAll(List.of(broker));
    command.command().addAll(List.of(arguments));
    return Program.run(command).succeeds();
  }
}
