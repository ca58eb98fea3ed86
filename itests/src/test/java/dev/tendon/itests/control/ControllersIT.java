package dev.tendon.itests.control;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.itests.harness.Waits;
import dev.tendon.itests.mqtt.AsyncApi;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.Load;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The shipped controllers and the examples, in one node, judged by the simulated shafts. */
class ControllersIT {
  private static final double RADIUS = 0.1;
  private static final double TRACK = 0.4;
  private static final String BASE =
      """
      servos:
        left: {id: 5}
        right: {id: 6, reverse: true}
      groups: {wheels: [left, right]}
      controllers:
        base: {type: diff_drive, left: left, right: right, wheel_radius_m: 0.1, track_m: 0.4, acceleration_m_s2: 5}
      """;
  private static final String INPUT = "controller/base/set";
  private static final String STATE = "controller/base/state";

  @RegisterExtension static final Rig rig = new Rig();
  private static SimBus bus;
  private static SimServo left;
  private static SimServo right;
  private static Node node;
  private static Probe mqtt;
  private static int saves;

  /** Where the shafts take the base, summed in steps of one packet. */
  private static final class Floor implements SimListener {
    private double lastLeft = rolled(left);
    private double lastRight = -rolled(right);
    private double x;
    private double y;
    private double heading;

    private static double rolled(SimServo wheel) {
      return Math.toRadians(wheel.shaftDegrees()) * RADIUS;
    }

    synchronized double[] pose() {
      return new double[] {x, y, heading};
    }

    @Override
    public synchronized void received(Journal.Packet packet) {
      double leftStep = rolled(left) - lastLeft;
      double rightStep = -rolled(right) - lastRight;
      lastLeft += leftStep;
      lastRight += rightStep;
      x += (leftStep + rightStep) / 2 * Math.cos(heading);
      y += (leftStep + rightStep) / 2 * Math.sin(heading);
      heading += (rightStep - leftStep) / TRACK;
    }
  }

  @BeforeAll
  static void start() throws IOException {
    bus = rig.bus("1=H54-200-S500-R,2=XL330-M288,3-4=XM430-W350,5-7=H54-200-S500-R");
    bus.setBaud(1_000_000);
    left = bus.servo(5);
    right = bus.servo(6);
    node =
        rig.node()
            .run("--serial", rig.pty(bus).address(), "--baud", "1000000", "--publish-rate", "100");
    mqtt = node.mqtt().awaitOnline("main-7");
  }

  @AfterAll
  static void everyMessageFitsItsSchema() throws IOException {
    AsyncApi api = new AsyncApi();
    for (String topics : new String[] {"controller/#", "groups", "response/controllers"}) {
      assertThat(mqtt.all(topics).stream().flatMap(message -> api.faults(message).stream()))
          .isEmpty();
    }
  }

  private static long events(String type) {
    return mqtt.all("event").stream().filter(event -> type.equals(event.at("type"))).count();
  }

  private static void save(String yaml, String... servos) {
    long before = events("config_applied");
    node.yaml(yaml + "# " + ++saves + "\n");
    Waits.until(() -> "the file; " + mqtt.latest("event"), () -> events("config_applied") > before);
    mqtt.awaitOnline(servos);
  }

  private static void start(String name) {
    mqtt.request("start_controller", "{\"name\": \"" + name + "\"}").ok();
  }

  private static void startBase() {
    save(BASE, "left", "right");
    mqtt.request("stop_controller", "{\"name\": \"base\"}").ok();
    mqtt.set("wheels", "{\"mode\": \"velocity\", \"torque\": true}").ok();
    start("base");
  }

  private static Message steer(double linear, double angular) {
    return mqtt.exchange(
        INPUT,
        "response/set",
        String.format(Locale.ROOT, "{\"linear_m_s\": %f, \"angular_rad_s\": %f}", linear, angular));
  }

  /** Steers by the odometry, as a client would, until what is left of the way is small. */
  private static void drive(double linear, double angular, ToDoubleFunction<Message> toGo) {
    Waits.until(
        () -> "the corner; " + mqtt.latest(STATE),
        () -> {
          Message state = mqtt.next(STATE);
          double gap = toGo.applyAsDouble(state);
          double speed = Math.abs(gap) < 0.004 ? 0 : Math.max(-1, Math.min(1, 8 * gap));
          steer(linear * speed, angular * speed);
          return speed == 0
              && state.number("linear_m_s") == 0
              && state.number("angular_rad_s") == 0;
        });
  }

  private static void assertStanding() {
    assertThat(Math.abs(left.shaftRpm()) + Math.abs(right.shaftRpm())).isZero();
  }

  @Test
  void aBaseDrivesRoundASquare() {
    startBase();
    assertThat(mqtt.await("groups").text()).contains("\"wheels\":[\"left\",\"right\"]");
    Floor floor = new Floor();
    bus.addListener(floor);
    double[][] corners = {{0.2, 0}, {0.2, 0.2}, {0, 0.2}, {0, 0}};
    for (int side = 0; side < 4; side++) {
      double[] corner = corners[side];
      double along = side * Math.PI / 2;
      drive(
          1,
          0,
          state ->
              (corner[0] - state.number("x_m")) * Math.cos(along)
                  + (corner[1] - state.number("y_m")) * Math.sin(along));
      drive(
          0,
          1 / (TRACK / 2),
          state -> TRACK / 2 * (along + Math.PI / 2 - state.number("heading_rad")));
      assertThat(Arrays.copyOf(floor.pose(), 2)).containsExactly(corner, within(0.015));
    }
    eventually(ControllersIT::assertStanding);
    assertThat(floor.pose()[2]).isCloseTo(2 * Math.PI, within(0.03));
    eventually(
        () -> {
          Message state = mqtt.next(STATE);
          assertThat(
                  new double[] {
                    state.number("x_m"), state.number("y_m"), state.number("heading_rad")
                  })
              .containsExactly(floor.pose(), within(0.002));
        });
  }

  @Test
  void aSwapOfItsBundleStopsItsWheelsAndTheBusGoesOn() throws IOException {
    save(BASE.replace("track_m", "timeout_ms: 60000, track_m"), "left", "right");
    mqtt.set("wheels", "{\"mode\": \"velocity\", \"torque\": true}").ok();
    mqtt.set("main-7", "{\"mode\": \"velocity\", \"torque\": true, \"velocity_rpm\": 5}").ok();
    start("base");
    steer(0.1, 0).ok();
    eventually(() -> assertThat(left.shaftRpm()).isPositive());
    long deployed = events("bundle_deployed");
    long outages = events("servo_offline") + events("bus_disconnected");

    node.save(
        "deploy/diffdrive.jar", Jars.withHeader("controller.diffdrive", "Bundle-Version", "9.0.0"));
    Waits.until(() -> "the swap", () -> events("bundle_deployed") > deployed);

    assertStanding();
    eventually(
        () ->
            assertThat(mqtt.request("controllers", "{}").string("data/0/reason"))
                .contains("withdrawn"));
    assertThat(steer(0.1, 0).refused("not_ready")).contains("start_controller");
    assertThat(bus.servo(7).shaftRpm()).isCloseTo(5, within(0.01));
    assertThat(events("servo_offline") + events("bus_disconnected")).isEqualTo(outages);
    start("base");
    steer(-0.1, 0).ok();
    eventually(() -> assertThat(left.shaftRpm()).isNegative());
    mqtt.request("stop_controller", "{\"name\": \"base\"}").ok();
    mqtt.set("main-7", "{\"torque\": false}").ok();
  }

  @Test
  void theCommandLineDrivesItAndShowsItsState() {
    startBase();
    double from = left.shaftDegrees();
    node.cli("controller", "base", "linear_m_s=0.1", "--for", "1").succeeds();
    eventually(ControllersIT::assertStanding);
    double metres = Math.toRadians(left.shaftDegrees() - from) * RADIUS;
    // One input alone would take it 0.05 m, up to its timeout.
    assertThat(metres).isGreaterThan(0.07);
    String state = node.cli("controller", "base").succeeds();
    assertThat(Double.parseDouble(state.split("[= ]", -1)[1])).isCloseTo(metres, within(0.001));

    mqtt.request("stop_controller", "{\"name\": \"base\"}").ok();
    assertThat(node.cli("controller", "base").failsWithOneLine()).contains("stopped on request");
  }

  @Test
  void theLeaderFollowerExampleNeedsNoClient() throws IOException {
    save(
        Files.readString(Tendon.install().resolve("examples/leader-follower/tendon.yaml")),
        "leader_elbow",
        "follower_shoulder",
        "follower_elbow");
    bus.servo(2).turnByHand(15);
    mqtt.publish("servo/follower/set/torque", "on");
    eventually(() -> assertThat(bus.servo(4).get("torque_enable")).isOne());
    start("teleop");
    eventually(() -> assertThat(bus.servo(4).shaftDegrees()).isCloseTo(15, within(0.1)));

    mqtt.set(
            "leader_shoulder",
            "{\"torque\": true, \"position_deg\": -110, \"max_velocity_rpm\": 18}")
        .ok();
    mqtt.await("controller/teleop/state", state -> state.number("joints_at_limit") == 1);
    eventually(() -> assertThat(bus.servo(3).shaftDegrees()).isCloseTo(-90, within(0.1)));
    mqtt.set("follower_elbow", "{\"position_deg\": 0}").refused("busy");
  }

  @Test
  void theSpringExampleSagsAsFarAsItsWeightPullsIt() throws IOException {
    Tools.require("mvn");
    Path project = rig.folder();
    Path example = Tendon.install().resolve("examples/spring");
    Program.run("cp", "-R", example + "/pom.xml", example + "/src", project.toString()).succeeds();
    ProcessBuilder maven =
        new ProcessBuilder(
            "mvn",
            "-q",
            "-f",
            project.toString(),
            "package",
            "-Dtendon.install=" + Tendon.install());
    maven
        .environment()
        .put(
            "MAVEN_OPTS",
            "-XX:TieredStopAtLevel=1 -Dmaven.repo.local=" + System.getProperty("maven.repository"));
    Program.run(maven).succeeds();
    save("", "main-1");
    node.save("deploy/spring.jar", Files.readAllBytes(project.resolve("target/spring.jar")));
    eventually(() -> assertThat(mqtt.request("controllers", "{}").text()).contains("spring"));

    SimServo elbow = bus.servo(1);
    mqtt.set("main-1", "{\"torque\": false, \"mode\": \"current\"}").ok();
    elbow.turnByHand(-90 - elbow.shaftDegrees());
    elbow.setLoad(Load.BARE.withWeight(2, 0.3));
    try {
      mqtt.set("main-1", "{\"torque\": true}").ok();
      start("spring");
      mqtt.publish("controller/spring/set/position_rad", "0");
      // 4 A/rad at ROBOTIS's 44.7 N m for 9.3 A balance 2 kg at 0.3 m where 19.23 a = 5.884 cos a.
      awaitRest(elbow, -16.79);
      elbow.setLoad(Load.BARE);
      awaitRest(elbow, 0);
    } finally {
      mqtt.set("main-1", "{\"torque\": false, \"mode\": \"position\"}").ok();
      elbow.removeLoad();
    }
  }

  private static void awaitRest(SimServo servo, double degrees) {
    eventually(
        () -> {
          assertThat(servo.shaftDegrees()).isCloseTo(degrees, within(0.2));
          assertThat(servo.shaftRpm()).isCloseTo(0, within(0.05));
        });
  }
}
