package dev.tendon.itests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Files of format version 1 open whole. Release 0.1.0 wrote or read these, so never edit them. */
class StoredFilesIT {
  @RegisterExtension static final Rig rig = new Rig();

  private static final Path FILES = Tendon.root().resolve("itests/src/test/resources/version-1");
  private static Probe mqtt;

  @BeforeAll
  static void start() throws IOException {
    Node node = rig.node();
    Path home = FILES.resolve("home");
    try (Stream<Path> files = Files.walk(home)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        node.save(home.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
    mqtt = node.run().mqtt().awaitOnline("shoulder", "wrist");
  }

  @Test
  void theSettingsNameAndLimitTheJoints() {
    assertThat(mqtt.next("servo/shoulder/state").number("position_deg")).isEqualTo(10);
    assertThat(mqtt.set("shoulder", "{\"max_velocity_rpm\": 11}").refused("out_of_range"))
        .contains("10");
  }

  @Test
  void theStopIsStillLatched() {
    assertThat(mqtt.set("wrist", "{\"torque\": true, \"position_deg\": 1}").refused("stopped"))
        .contains("mind the cat");
  }

  @Test
  void theDescriptorGivesItsModel() {
    assertThat(mqtt.request("registers", "{\"model\": \"ACME-54F\"}").ok().string("data/registers"))
        .contains(
            "name=fan_speed, address=566, size=2",
            "name=shutdown, address=48, size=1, access=RW, area=EEPROM, signed=false, initial=62")
        .doesNotContain("led_blue");
  }

  @Test
  void theRecordingHasEverySample() {
    assertThat(mqtt.request("export_recording", "{\"name\": \"wave\"}").ok().string("data/csv"))
        .startsWith("time_s,shoulder_deg,wrist_deg\n0,10,8.657\n")
        .endsWith("0.4,10,20.698\n")
        .hasLineCount(12);
  }

  @Test
  void theBackupIsRestoredWithNothingSkipped() throws IOException {
    String backup = Files.readString(FILES.resolve("backup.json"));
    Message restored =
        mqtt.request("restore", "{\"servo\": \"shoulder\", \"backup\": " + backup + "}").ok();

    assertThat(restored.string("data/skipped")).isEqualTo("[]");
    assertThat(restored.string("data/changed"))
        .contains("temperature_limit", "position_p_gain", "indirect_address_1");
    assertThat(mqtt.request("backup", "{\"servo\": \"shoulder\"}").ok().at("data"))
        .isEqualTo(Json.parse(backup));
  }
}
