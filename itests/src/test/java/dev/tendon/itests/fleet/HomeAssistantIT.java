package dev.tendon.itests.fleet;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tap;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Does with the discovery messages what Home Assistant does, with its template engine. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HomeAssistantIT {
  private static final String YAML =
      """
      homeassistant: true
      servos:
        shoulder: {id: 1, min_deg: -45, max_deg: 90}
        unplugged: {id: 9}
      """;
  private static final String JINJA =
      "import jinja2, json, sys; print(jinja2.Template(sys.argv[1], undefined=jinja2.StrictUndefined).render(json.loads(sys.argv[2])))";
  private static final String LEFTOVER = topic("switch", "sold_torque");
  private static final String UNPLUGGED = topic("switch", "unplugged_torque");
  private static final String FOREIGN = "homeassistant/sensor/robot/uptime/config";
  // Two for the node, and ten for each servo.
  private static final int ENTITIES = 22;

  @RegisterExtension static final Rig rig = new Rig();

  private static SimBus bus;
  private static Node node;
  private static Probe mqtt;
  private static Tap home;
  private static List<String> threadsWhileOff;

  @BeforeAll
  static void switchDiscoveryOn() throws Exception {
    Tools.assume(
        Program.run("sh", "-c", "/usr/bin/python3 -c 'import jinja2'").exit() == 0,
        "python3-jinja2 is not installed");
    bus = rig.bus("1=H54-200-S500-R,2=XM430-W350");
    node = rig.node().run("--tcp", rig.tcp(bus).address());
    mqtt = node.mqtt().awaitOnline("main-1", "main-2");
    threadsWhileOff = threads();
    home = rig.own(new Tap(node.brokerUrl(), "homeassistant/#", null));
    home.retain(LEFTOVER, "{\"unique_id\": \"tendon/robot/sold/torque\"}");
    home.retain(UNPLUGGED, "{\"unique_id\": \"tendon/robot/unplugged/torque\"}");
    home.retain(FOREIGN, "{\"unique_id\": \"esp-uptime\"}");
    node.yaml(YAML);
    entity("sensor", "shoulder_errors");
    entity("sensor", "main-2_errors");
    mqtt.awaitOnline("shoulder");
  }

  @Test
  @Order(1)
  void eachServoIsARetainedDeviceThatNeedsBothItselfAndTheNodeOnline() throws Exception {
    Tap late = rig.own(new Tap(node.brokerUrl(), "homeassistant/#", null));
    Message position = late.await(topic("number", "shoulder_position"), "");
    assertThat(position.retained()).isTrue();
    assertThat(position.string("device/model")).isEqualTo("H54-200-S500-R");
    assertThat(position.at("device/via_device"))
        .isEqualTo(entity("button", "stop").at("device/identifiers/0"));
    assertThat(position.string("availability_mode")).isEqualTo("all");
    assertThat(
            render(
                position.string("availability/0/value_template"),
                latest(position, "availability/0/topic")))
        .isEqualTo("online");
    assertThat(position.string("availability/1/topic"))
        .isEqualTo("tendon/robot/servo/shoulder/availability");
    assertThat(List.of(position.number("min"), position.number("max")))
        .containsExactly(-45.0, 90.0);
  }

  @Test
  @Order(2)
  void theControlsWorkTheServoAndTheSensorsReadIt() throws Exception {
    bus.servo(1).turnByHand(120);
    shows(entity("sensor", "shoulder_angle"), "120.0");
    shows(entity("number", "shoulder_position"), "None");
    bus.servo(1).turnByHand(-120);
    shows(entity("switch", "shoulder_torque"), "OFF");
    send(entity("switch", "shoulder_torque"), "ON");
    shows(entity("switch", "shoulder_torque"), "ON");
    send(entity("number", "shoulder_position"), "12.5");
    shows(entity("number", "shoulder_position"), "12.5");
    assertThat(bus.servo(1).shaftDegrees()).isBetween(12.4, 12.6);

    Message light = entity("light", "shoulder_led");
    home.publish(
        light.string("rgb_command_topic"),
        render(light.string("rgb_command_template"), "{\"red\": 255, \"green\": 8, \"blue\": 0}"));
    eventually(() -> assertThat(bus.servo(1).get("led_green")).isEqualTo(8));
    send(light, "OFF");
    eventually(() -> assertThat(bus.servo(1).get("led_red")).isZero());
    send(entity("light", "main-2_led"), "ON");
    eventually(() -> assertThat(bus.servo(2).get("led")).isOne());

    bus.servo(2).setTemperature(41);
    bus.servo(2).setVoltage(11.5);
    shows(entity("sensor", "main-2_temperature"), "41");
    shows(entity("sensor", "main-2_voltage"), "11.5");
    shows(entity("sensor", "main-2_current"), "0.0");
    shows(entity("sensor", "main-2_velocity"), "0.0");
    shows(entity("binary_sensor", "main-2_fault"), "OFF");
    bus.servo(2).raise(HardwareFault.OVERLOAD);
    shows(entity("binary_sensor", "main-2_fault"), "ON");
    shows(entity("sensor", "main-2_errors"), "overload");

    shows(entity("binary_sensor", "stopped"), "OFF");
    send(entity("button", "stop"), entity("button", "stop").string("payload_press"));
    shows(entity("binary_sensor", "stopped"), "ON");
    mqtt.await("response/stop").ok();
    mqtt.request("clear_stop", "{}").ok();
  }

  @Test
  @Order(3)
  void followsLimitsAndNamesAndWithdrawsOnlyWhatIsGone() {
    mqtt.request("set_limits", "{\"servo\": \"main-2\", \"min_deg\": -90, \"max_deg\": 45}").ok();
    eventually(() -> assertThat(entity("number", "main-2_position").number("max")).isEqualTo(45));
    node.yaml(YAML.replace("shoulder", "elbow"));
    entity("sensor", "elbow_errors");
    eventually(
        () ->
            assertThat(home.current().keySet())
                .contains(UNPLUGGED, FOREIGN)
                .doesNotContain(LEFTOVER)
                .noneMatch(topic -> topic.contains("shoulder"))
                .hasSize(ENTITIES + 2));
  }

  @Test
  @Order(4)
  void announcesAgainWhenHomeAssistantStarts() throws Exception {
    home.clear();
    home.publish("homeassistant/status", "online");
    awaitAnnouncement();
  }

  @Test
  @Order(5)
  void aSwapWithdrawsNothing() throws IOException {
    String jar =
        "system/dev/tendon/%1$s/%2$s/%1$s-%2$s.jar"
            .formatted("dev.tendon.homeassistant", Tendon.version());
    home.clear();
    node.save("deploy/homeassistant.jar", Files.readAllBytes(Tendon.install().resolve(jar)));
    awaitAnnouncement();
    assertThat(home.all()).noneMatch(message -> message.text().isEmpty());
    assertThat(threads()).containsOnlyOnce("tendon-homeassi");
  }

  @Test
  @Order(6)
  void switchingOffLeavesNoEntityAndNoThread() throws Exception {
    Tap late = rig.own(new Tap(node.brokerUrl(), "homeassistant/#", null));
    eventually(() -> assertThat(late.current()).hasSize(ENTITIES + 2));
    node.yaml("homeassistant: false");
    eventually(() -> assertThat(late.current()).containsOnlyKeys(FOREIGN));
    eventually(
        () -> assertThat(threads()).isEqualTo(threadsWhileOff).doesNotContain("tendon-homeassi"));
  }

  private static void awaitAnnouncement() {
    eventually(
        () ->
            assertThat(home.current().keySet())
                .filteredOn(topic -> topic.endsWith("/config"))
                .hasSize(ENTITIES));
  }

  private static String topic(String component, String object) {
    return "homeassistant/" + component + "/robot/tendon_" + object + "/config";
  }

  private static Message entity(String component, String object) {
    home.await(topic(component, object), "unique_id");
    return home.current().get(topic(component, object));
  }

  private static void send(Message entity, String payload) throws Exception {
    home.publish(entity.string("command_topic"), payload);
  }

  private static void shows(Message entity, String expected) {
    eventually(
        () ->
            assertThat(render(entity.string("value_template"), latest(entity, "state_topic")))
                .as(entity.topic())
                .isEqualTo(expected));
  }

  /** The variables for a template on the topic that an option names. */
  private static String latest(Message entity, String option) {
    return "{\"value_json\": "
        + mqtt.await(entity.string(option).replace("tendon/robot/", "")).text()
        + "}";
  }

  private static String render(String template, String variables) {
    return Program.run("/usr/bin/python3", "-c", JINJA, template, variables).succeeds().strip();
  }

  /** Those of the bundle and of Paho, by the first 15 letters of their names. */
  private static List<String> threads() {
    return Program.run("sh", "-c", "cat /proc/$0/task/*/comm", Long.toString(node.program().pid()))
        .out()
        .lines()
        .filter(name -> name.startsWith("MQTT ") || name.startsWith("tendon-home"))
        .sorted()
        .toList();
  }
}
