package dev.tendon.itests.motion;

import static dev.tendon.itests.harness.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.itests.mqtt.AsyncApi;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * An X servo, the elbow, and a PRO, the base, on two buses. The examples then rename the servos.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class MotionIT {
  @RegisterExtension static final Rig rig = new Rig();

  private static final String PYTHON = "/usr/bin/python3";
  private static final int LAST = Integer.MAX_VALUE;
  private static final AtomicInteger transactions = new AtomicInteger();
  private static SimBus arm;
  private static SimBus stand;
  private static SimServo elbow;
  private static SimServo base;
  private static Node node;
  private static Probe mqtt;

  @BeforeAll
  static void start() throws IOException {
    arm = rig.bus("1-4=XM430-W350");
    stand = rig.bus("1=H54-200-S500-R");
    Stream.of(arm, stand).forEach(bus -> bus.setBaud(1_000_000));
    elbow = arm.servo(1);
    base = stand.servo(1);
    String yaml =
        """
        buses:
          stand: {tcp: "%s", baud: 1000000}
        servos:
          elbow: {bus: main, id: 1, reverse: true, min_deg: -150, max_deg: 150}
          base: {bus: stand, id: 1}
        """
            .formatted(rig.tcp(stand).address());
    node = rig.node().yaml(yaml).run("--tcp", rig.tcp(arm).address(), "--baud", "1000000");
    mqtt = node.mqtt().awaitOnline("elbow", "base", "main-2", "main-3", "main-4");
  }

  @Test
  void jointsOfTwoModelsAndBusesMoveTogetherAndKeepTheirCaps() {
    goHome();
    mqtt.set("base", "{\"max_velocity_raw\": 15000}").ok();
    Journal goals = stand.journal();
    goals.clear();
    String move = send("move", both(30, -20, 1));

    assertThat(answer("move", move).ok().number("data/servos/base/position_deg"))
        .isCloseTo(-20, within(1.0));
    assertThat(elbow.shaftDegrees()).isCloseTo(-30, within(1.0));
    assertThat(elbow.get("goal_position")).isEqualTo(2048 - 341);
    assertThat(base.get("goal_position")).isEqualTo(-27_885);
    assertThat(base.get("goal_velocity")).isEqualTo(15_000);
    assertThat(goals.values(1, "goal_position"))
        .hasSizeGreaterThan(5)
        .isSortedAccordingTo(Comparator.reverseOrder());
    mqtt.awaitAny("progress/move", progress -> move.equals(progress.at("transaction")));
  }

  @Test
  void everythingIsCheckedBeforeAnythingMoves() {
    goHome();
    assertThat(ask("move", both(10, 90, 0.5)).refused("out_of_range"))
        .contains("base would reach", "duration_s");
    assertThat(ask("move", both(151, 10, 9)).refused("out_of_range")).contains("elbow", "150");
    mqtt.set("base", "{\"max_velocity_rpm\": 1}").ok();
    ask("move", both(10, 10, 1)).refused("out_of_range");
    mqtt.set("base", "{\"max_velocity_rpm\": 30}").ok();
    ask("move", "{'servos': {'elbow': {'position_deg': 9}, 'main-2': {'position_deg': 9}}}")
        .refused("torque_off");
    ask("move", "{'servos': {'elbo': {'position_deg': 9}}}").refused("unknown_servo");
    String overshoot =
        """
        {'joint_names': ['elbow'], 'points': [
          {'positions_deg': [149], 'velocities_deg_s': [60], 'time_from_start_s': 3},
          {'positions_deg': [149], 'time_from_start_s': 4}]}""";
    assertThat(ask("trajectory", overshoot).refused("out_of_range")).contains("150");

    assertThat(elbow.get("goal_position")).isEqualTo(2048);
    assertThat(base.get("goal_position")).isZero();
  }

  @Test
  void aNewerMotionOrGoalTakesOver() {
    goHome();
    String first = underWay();
    String second = send("move", both(-140, -170, 12));
    answer("move", first).refused("superseded");
    eventually(() -> assertThat(base.get("goal_position")).isNegative());

    mqtt.set("base", "{\"position_deg\": 0}").ok();
    answer("move", second).refused("superseded");
    assertStill(elbow);
    assertThat(base.get("goal_position")).isZero();
  }

  @Test
  void cancelAndStopEndAMotion() {
    goHome();
    String cancelled = underWay();
    assertThat(ask("cancel", "{'servos': ['base']}").ok().at("data/servos"))
        .isEqualTo(List.of("base", "elbow"));
    answer("move", cancelled).refused("cancelled");
    assertStill(elbow, base);

    String stopped = underWay();
    ask("stop", "{}").ok();
    answer("move", stopped).refused("stopped");
    ask("move", both(0, 0, 5)).refused("stopped");
    ask("clear_stop", "{}").ok();
    assertStill(elbow, base);
  }

  @Test
  void aJointThatIsBlockedSilentOrFaultyStopsTheOther() {
    goHome();
    String blocked = underWay();
    elbow.poke("goal_pwm", 0);
    assertThat(answer("move", blocked).refused("timeout")).contains("elbow");
    assertStill(base);
    elbow.poke("goal_pwm", 885);

    String silenced = underWay();
    elbow.setSilent(true);
    answer("move", silenced).refused("offline");
    assertStill(base);
    mqtt.await("servo/elbow/availability", availability -> availability.text().equals("offline"));
    elbow.setSilent(false);
    mqtt.awaitOnline("elbow").next("servo/elbow/state");

    String faulted = underWay();
    elbow.raise(HardwareFault.OVERLOAD);
    assertThat(answer("move", faulted).string("error/code")).isEqualTo("servo_error");
    assertStill(base);
    mqtt.await("servo/elbow/state", state -> state.string("torque").equals("false"));
    ask("reboot", "{'servo': 'elbow'}").ok();
  }

  @Test
  void aCsvInWindows1252IsReadOnEveryWayIn() throws IOException {
    Charset windows = Charset.forName("windows-1252");
    String csv = "Time;Elbo\r\ns;°\r\n0;0\r\n0,5;22,5°\r\n";
    Path file = Files.writeString(rig.folder().resolve("excel.csv"), csv, windows);
    Result imported = node.cli("recordings", "import", "by-file", file.toString());
    assertThat(imported.succeeds()).contains("by-file");
    assertThat(imported.err()).contains("warning", "did you mean 'elbow'?");
    Program.run(node.client("recordings", "import", "by-pipe", "-").redirectInput(file.toFile()))
        .succeeds();
    String request = Json.text(Map.of("name", "by-mqtt", "csv", csv, "transaction", "windows"));
    mqtt.publish("request/import_recording", request.getBytes(windows), false);
    mqtt.await("response/import_recording", answer -> answer.text().contains("windows")).ok();

    for (String name : List.of("by-file", "by-pipe", "by-mqtt")) {
      assertThat(
              mqtt.request("export_recording", Json.text(Map.of("name", name))).string("data/csv"))
          .isEqualTo("time_s,Elbo_deg\n0,0\n0.5,22.5\n");
    }
  }

  @Test
  void theCommandLineRecordsAHandAndReplaysIt() throws IOException {
    goHome();
    mqtt.set("elbow", "{\"torque\": false}").ok();
    Program recorder =
        rig.start(node.client("record", "wave", "elbow")).awaitOutput("recording wave");
    mqtt.next("progress/record");
    mqtt.next("progress/record");
    for (int degrees = 1; degrees <= 5; degrees++) {
      elbow.turnByHand(1);
      double turned = degrees;
      mqtt.await(
          "servo/elbow/state", state -> Math.abs(state.number("position_deg") + turned) < 0.2);
    }
    mqtt.next("progress/record");
    mqtt.next("progress/record");
    assertThat(recorder.signal("TERM").awaitExit().succeeds()).contains("wave", "elbow");

    String csv = node.cli("recordings", "export", "wave").succeeds();
    assertThat(csv).startsWith("time_s,elbow_deg\n0,0\n").endsWith(",-4.834\n");
    Path edited = rig.folder().resolve("edited.csv");
    Files.writeString(
        edited, "Time (s);Elbow (deg)\r\n0;0\r\n0,5;22,5\r\n", StandardCharsets.UTF_16);
    node.cli("recordings", "import", "edited", edited.toString()).succeeds();
    mqtt.set("elbow", "{\"torque\": true}").ok();
    assertThat(node.cli("replay", "edited", "--speed", "2").succeeds()).contains("elbow");
    assertThat(elbow.get("goal_position")).isEqualTo(2048 - 256);

    Program mover =
        rig.start(node.client("move", "elbow=-140", "--duration", "60")).awaitOutput("moving");
    assertThat(mover.signal("TERM").awaitExit().exit()).isNotZero();
    mqtt.await("response/move", response -> response.string("error/code").equals("cancelled"));
    assertStill(elbow);
  }

  @ParameterizedTest
  @ValueSource(strings = {"motion", "operations", "devices"})
  @Order(LAST - 2)
  void aSwapStopsAllJointsAndMotionWorksAfterIt(String bundle) throws IOException {
    goHome();
    String jar =
        "bundles/core/%1$s/target/dev.tendon.%1$s-%2$s.jar".formatted(bundle, Tendon.version());
    String move = underWay(60);
    node.save("deploy/" + bundle + ".jar", Files.readAllBytes(Tendon.root().resolve(jar)));

    assertThat(answer("move", move).string("error/code")).isIn("cancelled", "stopped", "offline");
    assertStill(elbow, base);
    eventually(() -> ask("move", "{'servos': {'base': {'position_deg': 1}}}").ok());
    mqtt.awaitOnline("elbow").next("servo/elbow/state");
  }

  @Test
  @Order(LAST - 2)
  void aMoveFromAPageEndsWhenTheWebBundleIsSwapped() throws IOException {
    goHome();
    HttpRequest move =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + node.httpPort() + "/api/call/move"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(both(140, 170, 60).replace('\'', '"')))
            .build();
    var unused = HttpClient.newHttpClient().sendAsync(move, HttpResponse.BodyHandlers.discarding());
    eventually(() -> assertThat(base.get("goal_position")).isGreaterThan(20));
    String jar = "bundles/edges/web/target/dev.tendon.web-%s.jar".formatted(Tendon.version());
    node.save("deploy/web.jar", Files.readAllBytes(Tendon.root().resolve(jar)));

    assertStill(elbow, base);
  }

  @AfterAll
  static void everyAnswerFitsItsSchema() throws IOException {
    AsyncApi api = new AsyncApi();
    ask("recordings", "{}").ok();

    assertThat(mqtt.all("response/+").stream().flatMap(answer -> api.faults(answer).stream()))
        .isEmpty();
  }

  @Test
  @Order(LAST)
  void thePanTiltExampleLooksAndNods() throws IOException {
    Program look = example("pan-tilt", "look.py", List.of("pan", "tilt"), "20", "10");

    assertThat(look.awaitExit().succeeds()).contains("nodded");
    assertThat(arm.servo(1).shaftDegrees()).isCloseTo(20, within(1.0));
    assertThat(arm.servo(2).shaftDegrees()).isCloseTo(-10, within(1.0));
  }

  private static Program example(
      String name, String script, List<String> servos, String... arguments) throws IOException {
    Tools.assume(
        Files.isExecutable(Path.of(PYTHON))
            && Program.run(PYTHON, "-c", "import paho.mqtt").exit() == 0,
        "python3-paho-mqtt is not installed");
    Path folder = Tendon.root().resolve("examples").resolve(name);
    node.yaml(Files.readString(folder.resolve("tendon.yaml")));
    mqtt.awaitOnline(servos.toArray(String[]::new));
    servos.forEach(servo -> mqtt.next("servo/" + servo + "/state"));
    ProcessBuilder command =
        new ProcessBuilder(PYTHON, folder.resolve(script).toString(), "--port=" + node.mqttPort());
    command.command().addAll(List.of(arguments));
    return rig.start(command);
  }

  private static void goHome() {
    mqtt.awaitOnline("elbow", "base");
    for (String servo : List.of("elbow", "base")) {
      mqtt.set(servo, "{\"torque\": true, \"position_deg\": 0}").ok();
    }
    for (String servo : List.of("elbow", "base")) {
      mqtt.next("servo/" + servo + "/state");
      mqtt.await(
          "servo/" + servo + "/state",
          state -> state.number("position_deg") == 0 && state.number("velocity_rpm") == 0);
    }
  }

  private static String underWay() {
    return underWay(12);
  }

  /** Starts a long move of both joints, and returns its transaction once they go. */
  private static String underWay(double seconds) {
    long from = base.get("goal_position");
    String move = send("move", both(140, 170, seconds));
    eventually(() -> assertThat(base.get("goal_position")).isGreaterThan(from + 20));
    return move;
  }

  /** Their goals stay as they are over several cycles, with torque on, short of any target. */
  private static void assertStill(SimServo... servos) {
    Supplier<List<Long>> goals =
        () -> Stream.of(servos).map(servo -> servo.get("goal_position")).toList();
    eventually(
        () -> {
          List<Long> before = goals.get();
          IntStream.range(0, 4).forEach(frame -> mqtt.next("bus/stand/frame"));
          assertThat(goals.get()).isEqualTo(before);
        });
    for (SimServo servo : servos) {
      assertThat(servo.get("torque_enable")).isOne();
      assertThat(Math.abs(servo.shaftDegrees())).isLessThan(135);
    }
  }

  private static String both(double elbowDeg, double baseDeg, double seconds) {
    return "{'servos': {'elbow': {'position_deg': %s}, 'base': {'position_deg': %s}}, 'duration_s': %s}"
        .formatted(elbowDeg, baseDeg, seconds);
  }

  private static Message ask(String operation, String json) {
    return mqtt.request(operation, json.replace('\'', '"'));
  }

  private static String send(String operation, String json) {
    String transaction = "motion-" + transactions.incrementAndGet();
    mqtt.publish(
        "request/" + operation,
        ("{'transaction': '" + transaction + "', " + json.substring(1)).replace('\'', '"'));
    return transaction;
  }

  private static Message answer(String operation, String transaction) {
    return mqtt.awaitAny(
        "response/" + operation, response -> transaction.equals(response.at("transaction")));
  }
}
