package dev.tendon.itests.motion;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.Load;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An elbow with a twin, a gripper and a wheel. One node serves until the tests of its exit. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PosesAndParkIT {
  @RegisterExtension static final Rig rig = new Rig();

  private static final Path STORED = Tendon.root().resolve("itests/src/test/resources");
  private static final String YAML =
      """
      servos:
        elbow: {bus: main, id: 1, min_deg: -90, max_deg: 90}
        twin: {bus: main, id: 2, shadows: elbow, reverse: true}
        gripper: {bus: main, id: 3, mm_per_rev: 36}
        wheel: {bus: main, id: 4}
      groups: {arm: [elbow, gripper]}
      poses: {rest: {elbow: -10, gripper: 1}}
      safety: {on_exit: park, park_pose: rest}
      """;
  private static final int EXITS = Integer.MAX_VALUE - 9;

  private static SimBus bus;
  private static SimServo elbow;
  private static SimServo gripper;
  private static SimServo wheel;
  private static String address;
  private static Node node;
  private static Probe mqtt;

  @BeforeAll
  static void start() throws IOException {
    bus = rig.bus("1-4=XM430-W350");
    bus.setBaud(1_000_000);
    elbow = bus.servo(1);
    gripper = bus.servo(3);
    wheel = bus.servo(4);
    address = rig.tcp(bus).address();
    node =
        rig.node()
            .yaml(YAML)
            .save(
                "data/poses/stored.json", Files.readAllBytes(STORED.resolve("version-1/pose.json")))
            .save(
                "data/recordings/stored.json",
                Files.readAllBytes(STORED.resolve("version-2/recording.json")));
    run();
  }

  private static void run() {
    node.run("--tcp", address, "--baud", "1000000");
    mqtt = node.mqtt().awaitOnline("elbow", "twin", "gripper", "wheel");
    mqtt.set("arm", "{\"torque\": true}").ok();
    mqtt.set("wheel", "{\"mode\": \"velocity\", \"torque\": true}").ok();
  }

  private static void assertAt(double elbowDeg, double gripperMm) {
    assertThat(elbow.shaftDegrees()).isCloseTo(elbowDeg, within(1.0));
    assertThat(bus.servo(2).shaftDegrees()).isCloseTo(-elbowDeg, within(1.0));
    assertThat(gripper.shaftDegrees()).isCloseTo(10 * gripperMm, within(10.0));
  }

  private static List<Long> torques() {
    return bus.servos().stream().map(servo -> servo.get("torque_enable")).toList();
  }

  private static Path file(String name, String text) throws IOException {
    return Files.writeString(rig.folder().resolve(name), text);
  }

  @Test
  void posesAreDeclaredTaughtAndDeleted() {
    assertThat(node.cli("move", "elbow=15", "gripper=3mm").succeeds()).contains("position_mm");
    assertThat(node.cli("poses", "save", "up").succeeds())
        .startsWith("Saved 'up': elbow=1")
        .doesNotContain("twin", "wheel");
    mqtt.request("move", "{\"pose\": \"rest\"}").ok();
    assertAt(-10, 1);
    node.cli("move", "up", "--duration", "0.4").succeeds();
    assertAt(15, 3);

    assertThat(mqtt.request("poses", "{}").ok().string("data")).contains("name=rest", "name=up");
    mqtt.request("delete_pose", "{\"name\": \"up\"}").ok();
    mqtt.request("move", "{\"pose\": \"up\"}").refused("bad_request");
  }

  /** These files are of formats that have been released, so never edit them. */
  @Test
  void aStoredPoseAndARecordingInMillimetresOpen() {
    mqtt.request("move", "{\"pose\": \"stored\", \"duration_s\": 0.5}").ok();
    assertThat(elbow.get("goal_position")).isEqualTo(2048 - 142);
    assertThat(gripper.get("goal_position")).isEqualTo(2048 + 228);

    mqtt.request("replay", "{\"name\": \"stored\"}").ok();
    assertThat(gripper.get("goal_position")).isEqualTo(2048 + 142);
  }

  @Test
  void whatRosHasPrintedIsPlayed() throws IOException {
    Path echo =
        file(
            "echo",
            """
            header:
              frame_id: ''
            joint_names:
            - gripper
            - elbow
            points:
            - positions:
              - 0.0045
              - 0.19634954084936207
              velocities: []
              time_from_start:
                sec: 0
                nanosec: 800000000
            ---
            """);
    Program.run(node.client("call", "trajectory", "-").redirectInput(echo.toFile())).succeeds();

    assertThat(elbow.get("goal_position")).isEqualTo(2048 + 128);
    assertThat(gripper.get("goal_position")).isEqualTo(2048 + 512);
  }

  @Test
  void ctrlCEndsALoopWithItsWheelAndLeavesItsGripperGripping() throws IOException {
    gripper.setLoad(Load.BARE.withMaxStop(60));
    Path pick =
        file(
            "pick.yaml",
            """
            repeat: forever
            steps:
              - {pose: rest, duration_s: 0.6}
              - set: {gripper: {position_mm: 9}, wheel: {velocity_rpm: 10}}
              - wait_s: 600
            """);
    Program loop = rig.start(node.client("sequence", pick.toString())).awaitOutput("step 3 of 3");
    assertThat(wheel.shaftRpm()).isPositive();

    assertThat(loop.signal("TERM").awaitExit().exit()).isNotZero();
    mqtt.await("response/sequence").refused("cancelled");
    assertThat(wheel.shaftRpm()).isZero();
    assertAt(-10, 6);
    assertThat(gripper.get("goal_position")).isEqualTo(2048 + 1024);
    gripper.removeLoad();
    mqtt.request("move", "{\"pose\": \"rest\"}").ok();
  }

  @Test
  void aParkPoseOutsideTheLimitsIsReportedLongBeforeTheExit() {
    node.yaml(YAML.replace("elbow: -10", "elbow: -100"));
    assertThat(
            mqtt.awaitAny("event", event -> event.string("type").equals("park_pose_unusable"))
                .string("message"))
        .contains("elbow at -100 deg");

    node.yaml(YAML);
    eventually(() -> assertThat(mqtt.request("poses", "{}").text()).doesNotContain("-100"));
  }

  @Test
  @Order(EXITS)
  void aSwapNeverParksAndAnExitEndsALoopParksAndOnlyThenGoesLimp() throws IOException {
    mqtt.set("wheel", "{\"velocity_rpm\": 10}").ok();
    mqtt.publish(
        "request/sequence",
        "{\"repeat\": \"forever\", \"steps\": [{\"pose\": {\"elbow\": 20}}, {\"pose\": {\"elbow\": 25}}]}");
    String jar = "bundles/core/park/target/dev.tendon.park-%s.jar".formatted(Tendon.version());
    node.save("deploy/park.jar", Files.readAllBytes(Tendon.root().resolve(jar)));
    mqtt.awaitAny("event", event -> event.string("message").contains("dev.tendon.park"));
    mqtt.awaitAny("progress/sequence", progress -> progress.string("message").contains("round 2"));
    assertThat(node.log()).doesNotContain("Parking");

    Program exiting = node.program().signal("TERM");
    eventually(() -> assertThat(elbow.shaftDegrees()).isLessThan(10));
    assertThat(wheel.shaftRpm()).isZero();
    exiting.awaitExit().succeeds();
    assertAt(-10, 1);
    assertThat(torques()).containsOnly(0L);
    assertThat(exiting.err()).contains("Parked at 'rest'");
  }

  private static Program exitFarFromRest() {
    run();
    mqtt.request("move", "{\"pose\": {\"elbow\": 80}, \"duration_s\": 1}").ok();
    // The way back then takes 14 s.
    mqtt.set("elbow", "{\"max_velocity_rpm\": 4}").ok();
    Program exiting = node.program().signal("TERM");
    eventually(() -> assertThat(elbow.shaftDegrees()).isLessThan(79.5));
    return exiting;
  }

  private static void assertHeld(Program exiting, String why) {
    exiting.awaitExit().succeeds();
    assertThat(torques()).containsOnly(1L);
    assertThat(elbow.shaftRpm()).isZero();
    assertThat(elbow.shaftDegrees()).isPositive();
    assertThat(node.log()).containsPattern("park_failed: .*" + why);
    // The cap would outlast the node, since the servos hold it.
    List.of(1, 2).forEach(id -> bus.servo(id).powerCycle());
  }

  @Test
  @Order(EXITS + 1)
  void aBlockedParkHolds() {
    Program exiting = exitFarFromRest();
    bus.atomically(() -> List.of(1, 2).forEach(id -> bus.servo(id).setBlocked(true)));

    assertHeld(exiting, "elbow is at 7.* does not reach");
    List.of(1, 2).forEach(id -> bus.servo(id).setBlocked(false));
  }

  @Test
  @Order(EXITS + 2)
  void aSecondSignalHolds() {
    assertHeld(exitFarFromRest().signal("TERM"), "a second signal");
  }

  @Test
  @Order(EXITS + 3)
  void aStopOverMqttHolds() {
    Program exiting = exitFarFromRest();
    mqtt.publish("request/stop", "{}");

    assertHeld(exiting, "a stop came");
  }
}
