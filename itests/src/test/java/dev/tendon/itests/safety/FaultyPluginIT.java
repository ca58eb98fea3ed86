package dev.tendon.itests.safety;

import static dev.tendon.itests.safety.Testbed.PRO;
import static dev.tendon.itests.safety.Testbed.X;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Waits;
import dev.tendon.itests.safety.plugins.BrokenProtocol;
import dev.tendon.itests.safety.plugins.RecklessOperation;
import dev.tendon.itests.safety.plugins.SeekController;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.BundleActivator;

/** A plugin that goes away or throws leaves nothing moving, and takes no bus with it. */
class FaultyPluginIT extends TestbedFixture {
  @AfterEach
  void removePlugins() {
    for (String file :
        bed.node.home().resolve("deploy").toFile().list((folder, name) -> name.endsWith(".jar"))) {
      bed.undeploy(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"push", "push_by_servo_service", "push_by_operation"})
  void aCurrentStopsWhenItsPluginIsRemoved(String act) throws IOException {
    List<Axis> axes = bed.plugAll(PRO, PRO);
    Axis pushed = axes.get(0);
    Axis bystander = axes.get(1).spin(5);
    pushed.set("'mode': 'current', 'torque': true").ok();
    deployRecklessAnd(act, pushed).ok();
    pushed.awaitTurning();

    bed.undeploy("reckless.jar");

    Waits.eventually(
        () -> assertThat(pushed.servo.get("goal_torque")).as("the goal current").isZero());
    assertThat(bystander.servo.shaftRpm()).as("a wheel that a client turns").isPositive();
  }

  @Test
  void aControllerDrivesItsJointUntilItsPluginIsRemoved() throws IOException {
    Axis wheel = bed.plug(PRO, "max_velocity_rpm: 0.5", servo -> {});
    wheel.set("'mode': 'velocity', 'torque': true").ok();
    bed.deploy("seek.jar", jar("org.example.seek", SeekController.class));
    assertThat(wheel.servo.shaftRpm()).isZero();

    bed.mqtt().request("start_controller", "{\"name\": \"seek\"}").ok();
    wheel.awaitTurning();
    assertThat(wheel.servo.shaftRpm()).isBetween(0.49, 0.5);
    bed.mqtt().await("servo/" + wheel.name + "/state", state -> "seek".equals(state.at("owner")));
    wheel.set("'velocity_rpm': 0.1").refused("busy");

    bed.undeploy("seek.jar");
    assertThat(wheel.servo.shaftRpm()).isZero();
    bed.awaitEvent("controller_stopped", event -> event.string("message").contains("withdrawn"));
  }

  @Test
  void aCourseThatThrowsAnErrorEndsAndTheBusGoesOn() throws IOException {
    Axis axis = bed.plug(PRO).torqueOn();

    Message answer = deployRecklessAnd("follow", axis);

    axis.assertStays();
    answer.refused("internal_error");
    assertThat(axis.degrees()).isBetween(0.1, 10.0);
    axis.set("'position_deg': -5").ok();
    axis.awaitAt(-5);
  }

  @Test
  void aTapThatThrowsAnErrorIsRemovedAndTheBusGoesOn() throws IOException {
    Axis wheel = bed.plug(PRO).spin(5);

    deployRecklessAnd("tap", wheel).ok();

    bed.awaitPackets(100);
    bed.awaitEvent("tap_failed", any -> true);
    assertThat(bed.mqtt().all("event"))
        .filteredOn(event -> "tap_failed".equals(event.at("type")))
        .hasSize(1);
    assertThat(wheel.servo.shaftRpm()).isPositive();
    bed.mqtt().request("stop", "{}").ok();
    assertThat(wheel.servo.shaftRpm()).isZero();
  }

  @Test
  void thePortIsClosedWhenAProtocolFailsToAttach() throws IOException {
    Path port = Path.of(bed.pty.address()).toRealPath();
    assertThat(filesOpenInTheNode()).contains(port);

    bed.deploy("broken.jar", jar("dev.tendon.protocol2", BrokenProtocol.class));

    bed.mqtt()
        .await(
            "bus/main/state",
            state -> state.string("reason").matches(".*(" + BrokenProtocol.EXCUSE + "|busy).*"));
    Waits.eventually(() -> assertThat(filesOpenInTheNode()).doesNotContain(port));
    bed.undeploy("broken.jar");
    bed.awaitAnswering();
  }

  @Test
  void eachBusKeepsTheProtocolThatItNames() throws IOException {
    bed.deploy("other.jar", jar("org.example.other", BrokenProtocol.class));

    // After this swap, the other protocol is the one that came first.
    bed.deploy("protocol2.jar", Jars.shipped("protocol2"));

    bed.awaitAnswering();
    bed.configureBus("far: {sim: '1=%s', protocol: org.example.other}".formatted(X));
    bed.mqtt()
        .await("bus/far/state", state -> state.string("reason").contains(BrokenProtocol.EXCUSE));
    bed.awaitAnswering();
  }

  private static Message deployRecklessAnd(String act, Axis axis) throws IOException {
    bed.deploy("reckless.jar", jar("org.example.reckless", RecklessOperation.class));
    return bed.mqtt()
        .request("reckless", "{\"act\": \"%s\", \"servo\": \"%s\"}".formatted(act, axis.name));
  }

  private static List<Path> filesOpenInTheNode() throws IOException {
    List<Path> files = new ArrayList<>();
    try (Stream<Path> descriptors =
        Files.list(Path.of("/proc/" + bed.node.program().pid() + "/fd"))) {
      for (Path descriptor : descriptors.toList()) {
        try {
          files.add(Files.readSymbolicLink(descriptor));
        } catch (NoSuchFileException closedMeanwhile) {
          // Then it is not open.
        }
      }
    }
    return files;
  }

  private static byte[] jar(String symbolicName, Class<? extends BundleActivator> activator)
      throws IOException {
    Manifest manifest = new Manifest();
    Map.of(
            "Manifest-Version", "1.0",
            "Bundle-ManifestVersion", "2",
            "Bundle-SymbolicName", symbolicName,
            "Bundle-Activator", activator.getName(),
            "Import-Package",
                "org.osgi.framework,dev.tendon.api,dev.tendon.api.robot,dev.tendon.api.wire,dev.tendon.api.control;resolution:=optional")
        .forEach(manifest.getMainAttributes()::putValue);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarOutputStream out = new JarOutputStream(bytes, manifest)) {
      for (Class<?> member : activator.getNestMembers()) {
        String entry = member.getName().replace('.', '/') + ".class";
        out.putNextEntry(new JarEntry(entry));
        try (var in = member.getResourceAsStream("/" + entry)) {
          in.transferTo(out);
        }
      }
    }
    return bytes.toByteArray();
  }
}
