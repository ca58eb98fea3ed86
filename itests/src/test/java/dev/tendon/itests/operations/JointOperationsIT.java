package dev.tendon.itests.operations;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tap;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Operations, commands and Home Assistant on gears, a linear joint, twins and groups. An XM430 has
 * 4,096 pulses a turn about 2,048.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class JointOperationsIT {
  private static final String YAML =
      """
      homeassistant: true
      servos:
        shoulder: {id: 1, mode: position}
        twin: {id: 2, shadows: shoulder, reverse: true, offset_deg: 4.5}
        turret: {id: 3, gear_ratio: 2}
        gripper: {id: 4, mm_per_rev: 80, min_mm: -20, max_mm: 130}
        old: {id: 5, mode: current, on_stop: hold}
      groups: {arm: [shoulder, turret]} # but for the hand
      poses: {rest: {arm: 0, gripper: 5}}
      """;

  @RegisterExtension static final Rig rig = new Rig();

  private static SimBus bus;
  private static Node node;
  private static Probe mqtt;

  @BeforeAll
  static void start() throws IOException {
    bus = rig.bus("1-4=XM430-W350,5=H42-20-S300-R");
    bus.setBaud(1_000_000);
    node = rig.node().yaml(YAML).run("--serial", rig.pty(bus).address(), "--baud", "1000000");
    mqtt = node.mqtt().awaitOnline("shoulder", "twin", "turret", "gripper", "old");
  }

  @Test
  @Order(1)
  void aJointsZeroTakesItsShadowAlong() {
    bus.servo(1).turnByHand(45);
    bus.servo(2).turnByHand(-22.5);
    bus.servo(3).turnByHand(135);
    assertThat(call("set_zero", "'servo': 'arm', 'force': true").refused("out_of_range"))
        .contains("the zero of turret is 67.5 degrees");
    assertThat(registers("homing_offset")).containsOnly(0L);
    bus.servo(3).turnByHand(-135);

    bus.addListener(
        new SimListener() {
          private boolean nudged;

          @Override
          public void written(SimServo servo, long nanos, String register, long value) {
            if (servo.id() == 2 && register.equals("homing_offset") && !nudged) {
              nudged = true;
              servo.turnByHand(22.5);
            }
          }
        });
    assertThat(call("set_zero", "'servo': 'arm', 'force': true").refused("servo_error"))
        .contains("twin read 22.5 degrees", "No zero has changed");
    assertThat(registers("homing_offset")).containsOnly(0L);
    bus.servo(2).turnByHand(-22.5);

    Message answer = call("set_zero", "'servo': 'shoulder', 'force': true").ok();

    // The shadow is left at 4.5 degrees of its own, which its offset and direction make 0.
    assertThat(answer.number("data/homing_offset")).isEqualTo(-512);
    assertThat(answer.number("data/shadows/0/homing_offset")).isEqualTo(256 + 51);
    mqtt.await("servo/twin/state", state -> Math.abs(state.number("position_deg")) < 0.1);
  }

  @Test
  @Order(2)
  void limitsAreInTheJointsUnitsOnEachOfItsMotors() {
    call("set_limits", "'servo': 'arm', 'min_deg': -22.5, 'max_deg': 45").ok();
    call("set_limits", "'servo': 'gripper', 'min_mm': -20, 'max_mm': 30").ok();
    assertThat(
            call("set_limits", "'servo': 'arm', 'min_deg': 0, 'max_deg': 100")
                .refused("out_of_range"))
        .contains("max_deg of turret must be from -90 to 89.9561");
    assertThat(
            call("set_limits", "'servo': 'all', 'min_deg': 0, 'max_deg': 9").refused("bad_request"))
        .contains("gripper is a linear joint", "min_mm and max_mm");

    assertThat(registers("min_position_limit")).startsWith(1792L, 1587L, 1536L, 1024L);
    assertThat(registers("max_position_limit")).startsWith(2560L, 2355L, 3072L, 3584L);
  }

  @Test
  @Order(3)
  void homeAssistantHasTheJointsUnitsAndFollowsTheFile() throws Exception {
    Tap home = rig.own(new Tap(node.brokerUrl(), "homeassistant/#", null));
    node.yaml(YAML.replace("gear_ratio: 2", "mm_per_rev: 8"));
    eventually(
        () -> assertThat(entity(home, "number", "turret_position").number("max")).isEqualTo(2));
    assertThat(entity(home, "sensor", "turret_travel").string("unit_of_measurement"))
        .isEqualTo("mm");
    eventually(
        () ->
            assertThat(home.current().keySet()).noneMatch(topic -> topic.contains("turret_angle")));
    node.yaml(YAML);
    eventually(
        () -> assertThat(entity(home, "number", "turret_position").number("max")).isEqualTo(45));

    assertThat(entity(home, "sensor", "twin_angle").text()).contains("position_deg");
    assertThat(home.current().values())
        .filteredOn(message -> message.topic().contains("tendon_twin_"))
        .noneMatch(message -> message.text().contains("command_topic"));
    mqtt.set("gripper", "{\"torque\": true}").ok();
    home.publish(entity(home, "number", "gripper_position").string("command_topic"), "10");
    eventually(() -> assertThat(bus.servo(4).shaftDegrees()).isCloseTo(45, within(0.2)));
    mqtt.set("gripper", "{\"torque\": false}").ok();
  }

  @Test
  @Order(4)
  void maintenanceChecksAWholeGroupFirst() {
    call("write", "'servo': 'arm', 'values': {'position_p_gain': 700}").ok();
    mqtt.set("turret", "{\"torque\": true}").ok();
    assertThat(call("reboot", "'servo': 'arm'").refused("torque_on")).contains("turret");
    mqtt.set("turret", "{\"torque\": false}").ok();
    assertThat(call("store_table", "'servo': 'all'").refused("unsupported")).contains("old");
    assertThat(
            call("write_bytes", "'servo': 'all', 'address': 9, 'bytes': [0]")
                .ok()
                .string("data/bytes"))
        .isEqualTo("[0]");
    assertThat(registers("return_delay_time")).containsOnly(0L);
    assertThat(
            call("write_bytes", "'servo': 'all', 'address': 32, 'bytes': [150, 0, 96, 0]")
                .refused("bad_request"))
        .contains("use write, which goes by name");
    call("factory_reset", "'servo': 'arm', 'keep': 'nothing', 'force': true")
        .refused("bad_request");
    assertThat(call("factory_reset", "'servo': 'arm'").refused("bad_request")).contains("force");
    for (Map.Entry<String, String> single :
        Map.of("set_id", ", 'id': 9", "backup", "", "adopt", "").entrySet()) {
      assertThat(call(single.getKey(), "'servo': 'arm'" + single.getValue()).refused("bad_request"))
          .contains("takes one servo", "shoulder, turret");
    }
    assertThat(registers("position_p_gain")).startsWith(700L, 700L, 700L, 800L);

    assertThat(call("reboot", "'servo': 'arm'").ok().string("data/servos"))
        .isEqualTo("[{servo=shoulder}, {servo=twin}, {servo=turret}]");
    assertThat(registers("position_p_gain")).startsWith(800L, 800L, 800L, 800L);
    assertThat(call("clear_turns", "'servo': 'shoulder'").ok().string("data/servos"))
        .isEqualTo("[{servo=shoulder}, {servo=twin}]");
    assertThat(
            call("map_indirect", "'servo': 'arm', 'registers': 'led'").ok().string("data/servos/1"))
        .isEqualTo("{servo=twin, address=224, length=1}");
    assertThat(registers("indirect_address_1")).startsWith(65L, 65L, 65L, 224L);
  }

  @Test
  @Order(5)
  void theCommandLineTakesGroupsAndShowsMillimetres() {
    assertThat(node.cli("read", "old", "arm", "id").succeeds())
        .containsPattern("old +shoulder +twin +turret\nid +5 +1 +2 +3");
    assertThat(node.cli("watch", "arm", "gripper", "--frames", "1").succeeds().lines())
        .map(line -> line.replaceAll("=\\S+", "").replaceFirst(" current_a.*", ""))
        .containsExactly(
            "shoulder position_deg velocity_rpm",
            "twin position_deg velocity_rpm",
            "turret position_deg velocity_rpm",
            "gripper position_mm velocity_mm_s");

    bus.servo(2).turnByHand(22.5);
    Result doctor = node.cli("doctor", "--home", node.home().toString());
    bus.servo(2).turnByHand(-22.5);
    assertThat(doctor.exit()).isOne();
    assertThat(doctor.out())
        .contains("shoulder and its shadow twin disagree by 22.")
        .contains("gripper reaches from -40 to 39.9805 mm in position mode, which is less");
  }

  @Test
  @Order(6)
  void homeTakesTheJointsUnit() {
    mqtt.set("gripper", "{\"mode\": \"extended_position\"}").ok();
    assertThat(call("home", "'servo': 'gripper', 'position_deg': 90").refused("bad_request"))
        .contains("give position_mm");
    assertThat(
            call("home", "'servo': 'gripper', 'position_mm': 95").ok().number("data/position_mm"))
        .isCloseTo(90, within(0.1));

    call("set_zero", "'servo': 'gripper', 'force': true").ok();
    mqtt.await("servo/gripper/state", state -> Math.abs(state.number("position_mm")) < 0.1);
    mqtt.set("gripper", "{\"torque\": true}").ok();
  }

  @Test
  @Order(7)
  void anExportKeepsTheRobotAndApplyReachesShadows() {
    mqtt.set("shoulder", "{\"mode\": \"extended_position\"}").ok();
    call("apply", "'servos': 'old'").ok();
    mqtt.set("old", "{\"torque\": true}").ok();
    call("stop", "").ok();
    mqtt.await("servo/old/state", state -> state.string("mode").endsWith("position"));
    String exported = call("export_setup", "").ok().string("data");
    assertThat(exported)
        .contains("groups: {arm: [shoulder, turret]} # but for the hand\n")
        .contains("poses: {rest: {arm: 0, gripper: 5}}\n")
        .contains("shoulder: {id: 1, mode: extended_position", "gear_ratio: 2", "max_mm: 130")
        .contains("old: {id: 5, mode: current, on_stop: hold")
        .containsPattern("twin: \\{id: 2, shadows: shoulder, reverse: true, offset_deg: 4.5, model")
        .doesNotContainPattern("twin: .*\\bmode:");

    assertThat(call("apply", "'servos': 'old, arm'").ok().string("data/changed"))
        .isEqualTo(
            "{shoulder={operating_mode={from=4, to=3}}, twin={operating_mode={from=4, to=3}}}");

    int applied = applications();
    node.yaml(exported);
    Waits.until(() -> "the export, not " + mqtt.latest("event"), () -> applications() > applied);
  }

  @Test
  @Order(8)
  void aGroupThatFailsHalfWaySaysWhatWasDone() {
    bus.addListener(
        new SimListener() {
          @Override
          public void restarted(SimServo servo, long nanos) {
            bus.servo(2).setSilent(true);
          }
        });
    Message answer = call("reboot", "'servo': 'arm'");
    assertThat(answer.string("error/message"))
        .contains("twin")
        .endsWith("Done before that: shoulder. Left as they were: turret");
    assertThat(answer.string("data/servos")).isEqualTo("[{servo=shoulder}]");
  }

  private static int applications() {
    return (int)
        mqtt.all("event").stream()
            .filter(event -> "config_applied".equals(event.at("type")))
            .count();
  }

  private static Message call(String operation, String members) {
    return mqtt.request(operation, "{" + members.replace('\'', '"') + "}");
  }

  private static List<Long> registers(String name) {
    return bus.servos().stream().limit(4).map(servo -> servo.get(name)).toList();
  }

  private static Message entity(Tap home, String component, String object) {
    String topic = "homeassistant/" + component + "/robot/tendon_" + object + "/config";
    home.await(topic, "unique_id");
    return home.current().get(topic);
  }
}
