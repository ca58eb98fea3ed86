package dev.tendon.itests.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AsyncApiIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void realMessagesOfEveryTopicAndOperationFitTheirSchemas() throws IOException {
    AsyncApi api = new AsyncApi();
    Node node = rig.node().run("--sim", "1=H54-200-S500-R,2=XM430-W350");
    Probe mqtt = node.mqtt().awaitOnline("main-1", "main-2");
    mqtt.set("main-1", "{\"torque\": true, \"position_deg\": 0, \"led\": [1, 2, 3]}").ok();
    mqtt.set("main-2", "{\"position_deg\": 1}").refused("torque_off");
    mqtt.publish("servo/main-1/set/led", "#ff0000");
    mqtt.exchange("set", "response/set", "{\"servos\": {\"main-1\": {\"torque\": false}}}").ok();
    String backup = Json.text(mqtt.request("backup", "{\"servo\": \"main-2\"}").ok().at("data"));
    """
    scan {"bauds": [57600, 115200]}
    capture {}
    read {"servo": "main-1", "registers": ["present_position"]}
    write {"servo": "main-1", "values": {"led_red": 9}}
    read_bytes {"servo": "main-1", "address": 0, "length": 2}
    write_bytes {"servo": "main-1", "address": 563, "bytes": [7]}
    map_indirect {"servo": "main-1", "registers": ["present_position"]}
    registers {"servo": "main-2"}
    set_zero {"servo": "main-1"}
    set_limits {"servo": "main-2", "min_deg": -90, "max_deg": 90}
    restore {"servo": "main-2", "backup": BACKUP}
    store_table {"servo": "main-2"}
    restore_table {"servo": "main-2"}
    clear_turns {"servo": "main-2"}
    reboot {"servo": "main-2"}
    factory_reset {"servo": "main-2", "keep": "id_and_baud"}
    set_id {"servo": "main-2", "id": 5}
    adopt {"id": 5, "new_id": 6}
    apply {"servos": ["main-1"]}
    export_setup {}
    set_baud {"baud": 115200}
    tune {"baud": 1000000}
    stop {"reason": "a test"}
    clear_stop {}
    heartbeat {}
    bundles {}
    release {}
    resume {}
    """
        .replace("BACKUP", backup)
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(request -> mqtt.request(request[0], request[1]).ok());
    useARobot(node);
    List<?> offered = (List<?>) mqtt.request("operations", "{}").ok().at("data");

    List<Message> heard =
        mqtt.all("#").stream().filter(message -> !message.text().isEmpty()).toList();
    assertThat(heard.stream().flatMap(message -> api.faults(message).stream()).distinct())
        .isEmpty();
    assertThat(heard.stream().map(Message::topic).distinct().map(api::channelOf))
        .containsAll(api.channels());
    assertThat(offered.stream().map(operation -> ((Map<?, ?>) operation).get("name").toString()))
        .containsExactlyInAnyOrderElementsOf(api.messages("request"))
        .containsExactlyInAnyOrderElementsOf(api.messages("response"));

    Probe late = rig.probe(node.brokerUrl(), node.name());
    late.awaitOnline("main-1").request("heartbeat", "{}").ok();
    assertThat(
            late.all("#").stream()
                .filter(Message::retained)
                .map(message -> api.channelOf(message.topic())))
        .hasSameElementsAs(api.channels().stream().filter(api::isRetained).toList());
  }

  /** Brings about what only a robot with a description, a slide and a controller has. */
  private static void useARobot(Node node) {
    String urdf =
        """
        <robot name="r">
          <link name="base"/><link name="arm"/><link name="tip"/>
          <joint name="swing" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint>
          <joint name="end" type="fixed"><parent link="arm"/><child link="tip"/><origin xyz="0.1 0 0"/></joint>
        </robot>
        """;
    node.save("arm.urdf", urdf.getBytes(StandardCharsets.UTF_8))
        .yaml(
            """
            servos: {main-1: {id: 1, joint: swing}, slide: {id: 6, mm_per_rev: 80}}
            robot: {urdf: arm.urdf, tool: tip}
            controllers: {copy: {type: follow, joints: {main-1: slide}, scale: 1}}
            """);
    Probe mqtt = node.mqtt().awaitOnline("main-1", "slide");
    mqtt.next("tool");
    mqtt.set("all", "{\"torque\": true}").ok();
    """
    save_pose {"name": "here"}
    poses {}
    move {"pose": "here", "duration_s": 0.1}
    move_tool {"position_m": [0.1, 0, 0], "duration_s": 0.1}
    sequence {"steps": [{"pose": "here", "duration_s": 0.1}, {"set": {"slide": {"led": true}}}, {"wait_s": 0}]}
    delete_pose {"name": "here"}
    start_controller {"name": "copy"}
    """
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(request -> mqtt.request(request[0], request[1]).ok());
    mqtt.next("controller/copy/state");
    mqtt.publish("controller/copy/set/linear_m_s", "1");
    mqtt.exchange("controller/copy/set", "response/set", "{\"linear_m_s\": 1}")
        .refused("unsupported");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      status               | {"state": "online"}
      servo/a/availability | maybe
      servo/a/set          | {"position_raw": 1.5}
      bus/a/frame          | {"seq": 1, "time_ms": 1, "servos": {"a": {}}}
      servo/a/state        | {"time_ms": 1, "position_raw": 1, "torque": true, "errors": []}
      request/move         | {"duration_s": 1}
      request/set_id       | {"servo": "a", "id": 253}
      response/stop        | {"transaction": 1, "status": "error"}
      response/read_bytes  | {"transaction": 1, "status": "ok", "data": {"bytes": [256]}}
      """)
  void wrongMessagesDoNot(String topic, String payload) throws IOException {
    assertThat(new AsyncApi().faults(new Message(topic, payload, false))).isNotEmpty();
  }
}
