package dev.tendon.itests.web;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.microsoft.playwright.options.AriaRole;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A gear, a linear joint and a shadow on the page, judged at the shafts. */
class JointDashboardIT {
  private static final String YAML =
      """
      servos:
        turret: {id: 1, gear_ratio: 2}
        twin: {id: 2, shadows: turret, reverse: true}
        lift: {id: 3, mm_per_rev: 80, min_mm: 0, max_mm: 130}
      """;

  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void showsAndCommandsJointsInTheirUnits() throws IOException {
    Tools.require("chromium");
    SimBus bus = rig.bus("1-3=XM430-W350");
    bus.setBaud(1_000_000);
    Node node = rig.node().yaml(YAML);
    node.launch(node.command("run", "--serial", rig.pty(bus).address(), "--baud", "1000000"));
    Chromium chromium = rig.own(new Chromium());
    node.mqtt().awaitOnline("turret", "twin", "lift");
    node.mqtt().set("lift", "{\"mode\": \"extended_position\"}").ok();
    // A turn that the servo has not counted must be in what the page shows of its registers, too.
    node.mqtt().request("home", "{\"servo\": \"lift\", \"position_mm\": 80}").ok();
    Tab tab = new Tab(chromium.profile(), node.httpPort(), "control/twin");

    tab.sees("It gets its torque, mode and goals from its joint");
    assertThat(tab.named(AriaRole.SWITCH, "Torque").count()).isZero();
    tab.named(AriaRole.REGION, "Drive").getByRole(AriaRole.LINK).click();
    tab.torque(true);
    tab.enter("Goal position", 20);
    arrives(bus.servo(2), -40);

    tab.open("lift");
    tab.sees("Position (mm)");
    tab.torque(true);
    eventually(() -> assertThat(tab.field("Goal position").inputValue()).isEqualTo("80.0"));
    // 40 mm/s is 30 rpm, in units of 0.229.
    tab.enter("Top speed", 40);
    eventually(() -> assertThat(bus.servo(3).get("profile_velocity")).isEqualTo(131));
    tab.named(AriaRole.SLIDER, "Goal position slider").fill("3072");
    arrives(bus.servo(3), 90);
    Tab.sees(tab.named(AriaRole.REGION, "lift"), "100.0 mm");
    tab.open("Table");
    Tab.sees(tab.row("Goal position"), "100.00 mm");
    Tab.sees(tab.row("Profile velocity"), "40 mm/s");

    tab.open("Motion");
    tab.field("turret (°)").fill("10");
    tab.field("lift (mm)").fill("95");
    assertThat(tab.field("twin (°)").count()).isZero();
    tab.field("Seconds").first().fill("0.5");
    tab.click("Move");
    tab.sees("Arrived.");
    arrives(bus.servo(1), 20);
    arrives(bus.servo(3), 67.5);

    tab.open("Plots");
    assertThat(Files.readString(tab.download("Export CSV")))
        .contains("position_deg,", "goal_position_mm,position_mm,")
        .containsPattern(",lift,,,,,[\\d.]*,95,");
    try (InputStream metrics =
        URI.create("http://127.0.0.1:" + node.httpPort() + "/metrics").toURL().openStream()) {
      assertThat(new String(metrics.readAllBytes(), StandardCharsets.UTF_8))
          .contains("tendon_servo_position_millimeters{bus=\"main\",servo=\"lift\"} 95")
          .doesNotContain("degrees{bus=\"main\",servo=\"lift\"}");
    }
    assertThat(tab.faults).isEmpty();
  }

  private static void arrives(SimServo servo, double shaftDegrees) {
    eventually(() -> assertThat(servo.shaftDegrees()).isCloseTo(shaftDegrees, within(0.1)));
  }
}
