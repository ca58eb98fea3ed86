package dev.tendon.itests.swap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.swap.Cart.Side;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Swaps by a JAR in {@code deploy/}, by the console and by saving {@code tendon.yaml}. */
class HotSwapIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static Cart cart;

  @BeforeAll
  static void start() throws IOException {
    cart = new Cart(rig);
    cart.node.save(
        Cart.fileOf("at boot"), Jars.withHeader("transport.sim", "Bundle-Version", "9.0.0"));
    cart.node.launch(cart.node.command("shell")).awaitOutput(Node.READY);
  }

  @BeforeEach
  void drive() {
    cart.drive();
  }

  @AfterEach
  void theLoadIsStillHeld() {
    cart.sides().forEach(Side::assertHeld);
  }

  static List<String> swapped() {
    return List.of(
        "transport.serial", "transport.tcp", "protocol2", "model.h54-200", "devices", "mqtt");
  }

  private static void assertEffectOfSwapping(String name) {
    cart.awaitAnswering();
    for (Side side : cart.sides()) {
      side.assertHeld();
      if (name.equals(side.equals(cart.serial) ? "transport.tcp" : "transport.serial")) {
        side.assertWheelUntouched();
      } else {
        side.assertWheelStopped();
      }
    }
  }

  private static void console(String command) {
    // Typed with two spaces and printed with one, so that an echo of the input does not count.
    String mark = UUID.randomUUID().toString();
    cart.node.program().type(command).type("echo done  " + mark).awaitOutput("done " + mark);
  }

  @ParameterizedTest
  @MethodSource("swapped")
  void byAJarAndBack(String name) throws IOException {
    cart.deployCopy(name);
    assertEffectOfSwapping(name);

    cart.drive();
    cart.undeploy(name);
    assertEffectOfSwapping(name);
  }

  @ParameterizedTest
  @MethodSource("swapped")
  void byTheConsole(String name) {
    console("bundle:update dev.tendon." + name);
    assertEffectOfSwapping(name);
  }

  @Test
  void aSwapOfTheOperationsLeavesWheelsTurning() {
    console("bundle:update dev.tendon.operations");
    cart.awaitAnswering();
    cart.sides().forEach(Side::assertWheelUntouched);
  }

  @Test
  void aJarThatWasThereAtBootRuns() {
    cart.awaitRunning("transport.sim", "9.0.0", Cart.fileOf("at boot"));
  }

  @Test
  void theCycleGoesOnWhileMqttIsAway() {
    console("bundle:stop dev.tendon.mqtt");
    cart.sides().forEach(Side::assertWheelStopped);
    cart.sides().forEach(Side::awaitCycles);
    console("bundle:start dev.tendon.mqtt");
  }

  @Test
  void servosWhoseModelIsAwayHoldAndRefuseCommands() {
    console("bundle:stop dev.tendon.model.h54-200");
    cart.sides().forEach(Side::assertWheelStopped);
    cart.sides().forEach(Side::awaitCycles);
    cart.node.mqtt().await("servos", servos -> servos.at("0/model") == null);
    cart.node.mqtt().set("main-1", "{\"torque\": false}").refused("unknown_model");
    console("bundle:start dev.tendon.model.h54-200");
  }

  @Test
  void theListSaysWhatAComponentWaitsFor() {
    console("bundle:stop dev.tendon.safety");
    try {
      cart.awaitListed(
          "devices",
          entry ->
              entry
                  .get("waiting")
                  .toString()
                  .contains("waits for the service dev.tendon.api.robot.Safety"));
    } finally {
      console("bundle:start dev.tendon.safety");
    }
  }

  @Test
  void theStopLatchOutlivesSwaps() throws IOException {
    cart.node.mqtt().request("stop", "{}").ok();
    try {
      for (String name : List.of("safety", "operations", "devices", "events")) {
        cart.deployCopy(name);
        assertStillStopped();
        cart.undeploy(name);
        assertStillStopped();
      }
    } finally {
      cart.node.mqtt().request("clear_stop", "{}").ok();
    }
  }

  private static void assertStillStopped() {
    cart.awaitAnswering();
    cart.node.mqtt().set("main-2", "{\"velocity_rpm\": 10}").refused("stopped");
    cart.sides().forEach(Side::assertWheelStopped);
  }

  @Test
  void brokenJarsDoNotEvenSlowAWheel() throws IOException {
    byte[] whole = Jars.shipped("devices");
    Map<String, byte[]> broken =
        Map.of(
            "half", Arrays.copyOf(whole, whole.length / 2),
            "imports", Jars.withHeader("protocol2", "Import-Package", "com.example.absent"),
            "classes",
                Jars.altered("transport.serial", Map.of(), entry -> !entry.endsWith("Link.class")),
            "api", Jars.shipped("api"));
    broken.forEach((name, jar) -> cart.node.save(Cart.fileOf(name), jar));
    cart.node.save("deploy/broken.servo.yaml", "name: [".getBytes(StandardCharsets.UTF_8));
    Probe mqtt = cart.node.mqtt();
    for (String name : broken.keySet()) {
      mqtt.awaitAny(
          "event",
          event ->
              event.string("type").equals("bundle_rejected")
                  && event.string("message").startsWith(name));
      Files.delete(cart.node.home().resolve(Cart.fileOf(name)));
    }
    mqtt.awaitAny("event", event -> event.string("type").equals("model_rejected"));
    Files.delete(cart.node.home().resolve("deploy/broken.servo.yaml"));
    cart.sides().forEach(Side::awaitCycles);
    cart.sides().forEach(Side::assertWheelUntouched);
  }

  private static String yaml() throws IOException {
    return Files.readString(cart.node.home().resolve("tendon.yaml"));
  }

  private static void apply(String yaml) {
    cart.node.mqtt().clear();
    cart.node.yaml(yaml);
    cart.node.mqtt().awaitAny("event", event -> event.string("type").equals("config_applied"));
  }

  @Test
  void aBusMovesFromSerialToTcpBySaving() throws IOException {
    String before = yaml();
    String address = rig.tcp(cart.serial.bus()).address();
    apply(before.replaceFirst("serial: '.*'", "tcp: '" + address + "'"));
    assertEffectOfSwapping("transport.serial");

    // Only a bus that has left its serial port can do without this bundle.
    console("bundle:stop dev.tendon.transport.serial");
    cart.drive();
    console("bundle:start dev.tendon.transport.serial");
    apply(before);
    assertEffectOfSwapping("transport.serial");
  }

  @Test
  void savedNamesAndLimitsApplyAndOutliveAWrongFileAndASwap() throws IOException {
    String before = yaml();
    Probe mqtt = cart.node.mqtt();
    apply(before + "servos:\n  lift: {bus: main, id: 1, max_deg: 45}\n");
    assertLimited(mqtt);
    cart.sides().forEach(Side::assertWheelUntouched);

    cart.node.yaml(before + "servos:\n  lift: {bus: main, id: 1, max_deg: high}\n");
    mqtt.awaitAny(
        "event",
        event ->
            event.string("type").equals("config_rejected")
                && event.string("message").contains("line 6"));
    assertLimited(mqtt);
    cart.deployCopy("config");
    assertLimited(mqtt);
    cart.sides().forEach(Side::assertWheelUntouched);

    apply(before);
    cart.undeploy("config");
  }

  private static void assertLimited(Probe mqtt) {
    mqtt.next("servo/lift/state");
    assertThat(mqtt.set("lift", "{\"position_deg\": 46}").refused("out_of_range")).contains("45");
  }
}
