package dev.tendon.itests.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.tendon.descriptors.Catalogs;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Descriptors come and go while servo 1 holds and servo 2 turns. Servos 3 and 4 are unknown. */
class DescriptorsIT {
  private static final String ACME =
      "name: ACME-54\nmodel_number: 60001\nextends: H54-200-S500-R\n";

  private static final String BAREST =
      """
      name: TINY
      model_number: 60002
      pulses_per_rev: 1000
      rpm_per_velocity_unit: 0.5
      operating_modes: {position: 7}
      baud_rates: [57600]
      ram_start: 32
      roles: {goal_position: target}
      registers:
        id: {address: 7, size: 1}
        baud_rate: {address: 8, size: 1, initial: 0}
        operating_mode: {address: 9, size: 1, initial: 7}
        min_position_limit: {address: 10, size: 2, signed: true, initial: -499}
        max_position_limit: {address: 12, size: 2, signed: true, initial: 499}
        torque_enable: {address: 32, size: 1}
        target: {address: 34, size: 2, signed: true}
        present_position: {address: 36, size: 2, signed: true, access: R}
      """;

  @RegisterExtension static final Rig rig = new Rig();
  private static SimBus bus;
  private static Journal journal;
  private static Node node;
  private static Probe mqtt;

  @BeforeAll
  static void holdAndTurn() throws IOException {
    bus = rig.bus("1=H54-200-S500-R,2=H42-20-S300-R,3=H54-200-S500-R");
    bus.servo(3).poke("model_number", 60001);
    Path tiny = Files.writeString(rig.folder().resolve("tiny.servo.yaml"), BAREST);
    bus.add(Catalogs.fromPaths(List.of(tiny)), "4=TINY");
    journal = bus.journal();
    node = rig.node().run("--serial", rig.pty(bus).address());
    mqtt = node.mqtt().awaitOnline("main-1", "main-2");
    awaitModel(4, "null");
    mqtt.set("main-1", "{\"torque\": true, \"position_raw\": 1000}").ok();
    mqtt.set("main-2", "{\"mode\": \"velocity\", \"torque\": true, \"velocity_raw\": 3000}").ok();
    mqtt.await("servo/main-1/state", state -> state.number("position_raw") == 1000);
    assertThat(journal.writes()).noneMatch(write -> write.id() >= 3);
  }

  @BeforeEach
  void startAfresh() {
    journal.clear();
  }

  @AfterEach
  void theOthersWentOn() {
    mqtt.next("servo/main-1/state");
    assertThat(journal.writes()).noneMatch(write -> write.id() == 2);
    assertThat(journal.values(1, "torque_enable")).isEmpty();
    assertThat(bus.servo(1).get("goal_position")).isEqualTo(1000);
    assertThat(bus.servo(2).get("goal_velocity")).isEqualTo(3000);
  }

  @Test
  void anUnknownServoComesAliveAndGoesQuietWithItsDescriptor() throws IOException {
    mqtt.set("main-3", "{\"torque\": true}").refused("unknown_model");
    assertThat(journal.writes()).isEmpty();

    deploy("acme.servo.yaml", ACME + "pulses_per_rev: 100000\n");
    awaitModel(3, "ACME-54");
    mqtt.awaitOnline("main-3").set("main-3", "{\"torque\": true, \"position_deg\": 90}").ok();
    mqtt.await("servo/main-3/state", state -> state.number("position_deg") == 90);
    assertThat(bus.servo(3).get("goal_position")).isEqualTo(25_000);

    deploy("acme.servo.yaml", ACME + "pulses_per_rev: lots\n");
    assertThat(awaitRejection("acme.servo.yaml line 4")).contains("last good version");
    mqtt.set("main-3", "{\"position_deg\": 45}").ok();
    Waits.eventually(() -> assertThat(bus.servo(3).get("present_position")).isEqualTo(12_500));

    remove("acme.servo.yaml");
    awaitModel(3, "null");
    journal.clear();
    mqtt.set("main-3", "{\"position_deg\": 0}").refused("unknown_model");
    assertThat(journal.writes()).isEmpty();
    assertThat(bus.servo(3).get("torque_enable")).isOne();
  }

  @Test
  void aNewLayoutWithOnlyTheRequiredRolesCanBeDriven() throws IOException {
    deploy("tiny.servo.yaml", BAREST);
    awaitModel(4, "TINY");
    mqtt.awaitOnline("main-4").set("main-4", "{\"torque\": true, \"position_deg\": -90}").ok();
    mqtt.await("servo/main-4/state", state -> state.number("position_deg") == -90);
    assertThat(bus.servo(4).get("target")).isEqualTo(-250);
    mqtt.set("main-4", "{\"max_velocity_rpm\": 1}").refused("unsupported");

    remove("tiny.servo.yaml");
    awaitModel(4, "null");
  }

  @Test
  void brokenDescriptorsAreEachReportedOnceAndHarmNothing() throws IOException {
    Map<String, String> broken =
        Map.of(
            "key.servo.yaml line 4: unknown key",
            named("A", 7) + "colour: red",
            "overlap.servo.yaml line 4: registers",
            named("B", 8) + "registers: {fan: {address: 597, size: 1}}",
            "role.servo.yaml line 4: missing role",
            named("C", 9) + "roles: {torque_enable: none}",
            "cycle.servo.yaml line 3: extends makes a cycle",
            named("D", 10).replace("H54-200-S500-R", "D"),
            "clash.servo.yaml line 2: model_number 51200 clashes",
            named("E", 51200),
            "syntax.servo.yaml line 1: not valid YAML",
            "name: [");
    broken.forEach((fault, text) -> deploy(fault.split(" ", 2)[0], text));
    broken.keySet().forEach(DescriptorsIT::awaitRejection);

    deploy("good.servo.yaml", named("GOOD", 11));
    mqtt.await("models", models -> models.text().contains("GOOD"));
    assertThat(mqtt.await("models").json()).asInstanceOf(LIST).hasSize(44);
    for (String fault : broken.keySet()) {
      assertThat(mqtt.all("event"))
          .filteredOn(event -> event.string("message").startsWith(fault))
          .hasSize(1);
      remove(fault.split(" ", 2)[0]);
    }
    remove("good.servo.yaml");
    mqtt.await("models", models -> !models.text().contains("GOOD"));
    assertThat(journal.writes()).isEmpty();
  }

  @Test
  void aBrokenReplacementForAShippedBundleLeavesItsModelInUse() throws IOException {
    node.save(
        "deploy/h54.jar",
        bundle("dev.tendon.model.h54-200", "name: H54-200-S500-R\nmodel_number: many\n"));
    awaitRejection("dev.tendon.model.h54-200/model.servo.yaml line 2");
    Waits.eventually(() -> mqtt.set("main-1", "{\"led\": true}").ok());
  }

  private static byte[] bundle(String symbolicName, String descriptor) throws IOException {
    String headers =
        "Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: "
            + symbolicName
            + "\n";
    Manifest manifest =
        new Manifest(new ByteArrayInputStream(headers.getBytes(StandardCharsets.UTF_8)));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
      jar.putNextEntry(new JarEntry("model.servo.yaml"));
      jar.write(descriptor.getBytes(StandardCharsets.UTF_8));
    }
    return bytes.toByteArray();
  }

  private static String named(String name, int number) {
    return ACME.replace("ACME-54", name).replace("60001", Integer.toString(number));
  }

  private static void deploy(String file, String text) {
    node.save("deploy/" + file, text.getBytes(StandardCharsets.UTF_8));
  }

  private static void remove(String file) throws IOException {
    Files.delete(node.home().resolve("deploy").resolve(file));
  }

  private static void awaitModel(int id, String model) {
    mqtt.await(
        "servos",
        list -> list.at(id - 1 + "/id") != null && list.string(id - 1 + "/model").equals(model));
  }

  private static String awaitRejection(String start) {
    return mqtt.awaitAny(
            "event",
            event ->
                event.string("type").equals("model_rejected")
                    && event.string("message").startsWith(start))
        .string("message");
  }
}
