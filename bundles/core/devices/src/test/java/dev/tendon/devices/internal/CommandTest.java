package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.NONE;
import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.BusSettings;
import dev.tendon.async.Futures;
import dev.tendon.simulator.Packets;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandTest extends NodeFixture {
  @Test
  void convertsEveryKeyByThePublishedUnits() {
    SimServo servo = startOne(H54);
    node.set(
        1,
        "{'torque':true,'position_deg':90,'max_velocity_rpm':10,'max_current_a':2,'acceleration_rpm_s':7.7,'led':'#ff8001'}");
    assertThat(
            Stream.of(
                    "goal_position",
                    "goal_velocity",
                    "goal_torque",
                    "goal_acceleration",
                    "led_red",
                    "led_green",
                    "led_blue")
                .map(servo::get))
        .containsExactly(125481L, 5019L, 124L, 4L, 255L, 128L, 1L);
    node.set(1, "{'position_rad':-3.141592653589793}");
    assertThat(servo.get("goal_position")).isEqualTo(-250961);
    node.set(1, "{'torque':false,'mode':'velocity'}");
    node.set(1, "{'torque':true,'velocity_rad_s':-1}");
    assertThat(servo.get("goal_velocity")).isEqualTo(-4793);
    node.set(1, "{'torque':false,'mode':'current'}");
    node.set(1, "{'torque':true,'current_a':-0.5}");
    assertThat(servo.get("goal_torque")).isEqualTo(-31);
  }

  @Test
  void acceptsValuesAsPeopleTypeThem() {
    SimServo servo = startOne(H54);
    for (String on : List.of("'ON'", "'True'", "1")) {
      node.set(1, "{'torque':'off'}");
      node.set(1, "{'Torque':" + on + "}");
      assertThat(servo.get("torque_enable")).isOne();
    }
    for (String ninety : List.of("'90'", "90.0", "9e1", "'90\\n'")) {
      node.set(1, "{'position_raw':0}");
      node.set(1, "{'position_deg':" + ninety + "}");
      assertThat(servo.get("goal_position")).isEqualTo(125481);
    }
    Map.of("Velocity", 1L, "joint", 3L, "wheel", 1L, "Extended Position", 4L, "torque", 0L)
        .forEach(
            (mode, value) -> {
              node.set(1, "{'torque':false,'mode':'" + mode + "'}");
              assertThat(servo.get("operating_mode")).isEqualTo(value);
            });
  }

  @Test
  void refusesBadCommandsWithTheCauseAndWritesNothing() {
    startOne(H54);
    assertThat(node.refused(ErrorCode.TORQUE_OFF, 1, "{'position_deg':1,'led':true}"))
        .contains("torque true");
    node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'torque':true,'position_deg':181}");
    node.set(1, "{'torque':true}");
    assertThat(node.refused(ErrorCode.BAD_REQUEST, 1, "{'postion_deg':1}"))
        .contains("position_deg");
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'position_raw':250962}"))
        .contains("250961");
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'max_velocity_raw':17001}"))
        .contains("17000");
    assertThat(node.refused(ErrorCode.UNKNOWN_SERVO, 2, "{'torque':true}")).contains("main-1");
    for (String bad :
        List.of(
            "{}",
            "{'position_deg':'90,5'}",
            "{'position_deg':'NaN'}",
            "{'position_raw':1.5}",
            "{'position_deg':1,'position_rad':1}",
            "{'torque':null}",
            "{'torque':2}",
            "{'mode':'fly'}",
            "{'led':[1,2]}",
            "{'timeout_ms':100}",
            "{'position_deg':true}")) {
      node.refused(ErrorCode.BAD_REQUEST, 1, bad);
    }
    for (String far :
        List.of(
            "{'position_deg':1e99}",
            "{'position_deg':-1e99}",
            "{'position_raw':4294967296}",
            "{'max_velocity_rpm':0}",
            "{'max_velocity_rpm':1e99}",
            "{'max_current_a':-1}",
            "{'max_current_raw':621}",
            "{'acceleration_rpm_s':0}",
            "{'acceleration_rpm_s':1e99}",
            "{'led':[0,0,256]}")) {
      node.refused(ErrorCode.OUT_OF_RANGE, 1, far);
    }
    node.refused(ErrorCode.WRONG_MODE, 1, "{'velocity_rpm':1}");
    node.refused(ErrorCode.TORQUE_ON, 1, "{'mode':'velocity'}");
    node.refused(ErrorCode.TORQUE_OFF, 1, "{'torque':false,'position_deg':1}");
    node.refused(ErrorCode.UNSUPPORTED, 1, "{'torque':false,'mode':'pwm'}");
    node.refused(ErrorCode.EXPIRED, 1, "{'position_deg':1,'expires_at_ms':1}");
  }

  @Test
  void aSpeedCapNeverBecomesAWheelsGoal() {
    startOne(H54);
    node.set(1, "{'mode':'velocity','torque':true}");
    node.refused(ErrorCode.WRONG_MODE, 1, "{'max_velocity_rpm':5}");
    node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'velocity_rpm':-1e99}");
  }

  @Test
  void aTinyCapBecomesOneUnitAndTravelsWithItsGoal() {
    startOne(H54);
    node.set(1, "{'torque':true}");
    node.bus.journal().clear();
    node.set(1, "{'position_raw':100000,'max_velocity_rpm':0.0001}");
    assertThat(node.bus.journal().packets(Packets.SYNC_WRITE))
        .singleElement()
        .satisfies(
            packet ->
                assertThat(packet.parameters())
                    .containsExactly(0x54, 2, 8, 0, 1, 0xA0, 0x86, 1, 0, 1, 0, 0, 0));
  }

  @ParameterizedTest
  @CsvSource({
    H54 + ",goal_velocity,5019",
    P + ",profile_velocity,1000",
    XM + ",profile_velocity,44"
  })
  void capsOutliveAModeChangeAndARestart(String model, String register, long raw) {
    SimServo servo = startOne(model);
    node.set(1, "{'max_velocity_rpm':10}");
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':-3}");
    node.set(1, "{'torque':false,'mode':'position'}");
    assertThat(servo.get(register)).isEqualTo(raw);
    node.servo(1).reboot();
    node.set(1, "{'torque':true,'position_deg':20}");
    assertThat(servo.get(register)).isEqualTo(raw);
    eventually(() -> assertThat(servo.shaftRpm()).isCloseTo(10, within(0.1)));
  }

  @ParameterizedTest
  @CsvSource({
    H54 + ",goal_velocity,5019",
    P + ",profile_velocity,1000",
    XM + ",profile_velocity,44"
  })
  void capsThatTheServoHasLostOutliveASwapAndANewId(String model, String register, long raw) {
    SimServo servo = startOne(model);
    node.set(1, "{'max_velocity_rpm':10}");
    node.set(1, "{'mode':'velocity'}");
    node.node.close(false);
    node.launch().awaitOnline(1);
    node.servo(1).setId(7, false);
    node.servo(7).reboot();
    node.set(7, "{'mode':'position','torque':true,'position_deg':20}");
    assertThat(servo.get(register)).isEqualTo(raw);
  }

  @Test
  void aNewerCapIsNotUndoneWhenTheGoalBeforeItIsConfirmed() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':90,'max_velocity_raw':5000}");
    node.set(1, "{'max_velocity_raw':10}");
    node.awaitCycles(60);
    assertThat(servo.get("goal_velocity")).isEqualTo(10);
  }

  @Test
  void aRampWorksWithoutASpeedCap() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'acceleration_raw':4,'position_deg':90}");
    assertThat(servo.get("goal_velocity")).isEqualTo(17000);
  }

  @Test
  void mixedFamiliesAreEachDrivenAndReadByTheirOwnTable() {
    prepare("1=" + H54 + ",2=" + PRO_A + ",3=" + XM + ",4=XL430-W250").start();
    Map<String, Object> command = TestNode.parse("{'torque':true,'position_deg':-9,'led':[0,9,0]}");
    node.robot()
        .command(Map.of("main-1", command, "main-2", command, "main-3", command, "main-4", command))
        .join();
    assertThat(Stream.of(1, 2, 3, 4).map(id -> sim(id).get("goal_position")))
        .containsExactly(-12548L, -25096L, 1946L, 1946L);
    assertThat(List.of(sim(1).get("led_green"), sim(2).get("led_green"), sim(3).get("led")))
        .containsExactly(9L, 9L, 1L);
    eventually(
        () ->
            assertThat(node.main().latestFrame().orElseThrow().servos().values())
                .hasSize(4)
                .allSatisfy(state -> assertThat(state.positionDeg()).isCloseTo(-9, within(0.05))));
    assertThat(node.servo(4).state().orElseThrow().currentA()).isNull();
    assertThat(node.bus.journal().refusals()).isEmpty();
  }

  @Test
  void aGroupCommandIsCheckedAsAWholeAndSentInOnePacket() {
    prepare("1-3=" + H54).start();
    Map<String, Object> on = TestNode.parse("{'torque':true}");
    node.robot().command(Map.of("main-1", on, "main-2", on, "main-3", on)).join();
    node.refused(ErrorCode.OUT_OF_RANGE, () -> goTo(1000, 2000, 999_999));
    node.bus.journal().clear();
    goTo(100_000, 50_000, -131_073);
    assertThat(node.bus.journal().packets(Packets.SYNC_WRITE)).hasSize(1);
    assertThat(Stream.of(1, 2, 3).map(id -> sim(id).get("goal_position")))
        .containsExactly(100_000L, 50_000L, -131_073L);
  }

  private void goTo(long... raw) {
    Futures.await(
        node.robot()
            .command(
                Map.of(
                    "main-1",
                    Map.of("position_raw", raw[0]),
                    "main-2",
                    Map.of("position_raw", raw[1]),
                    "main-3",
                    Map.of("position_raw", raw[2]))),
        Duration.ofSeconds(20));
  }

  @Test
  void aCommandAcrossBusesIsCheckedAsAWhole() {
    SimBus wrist = SimBus.of(TestNode.CATALOG, "1=" + XM);
    prepare("1=" + H54).start();
    node.node.add(wrist.transport("tcp"));
    node.buses.add(new BusSettings("wrist", "tcp", "gateway", 0, 0, 100));
    node.applySettings();
    node.awaitOnline(2);
    node.refused(
        ErrorCode.OUT_OF_RANGE,
        () ->
            Futures.await(
                node.robot()
                    .command(
                        Map.of(
                            "main-1",
                            TestNode.parse("{'torque':true,'position_deg':5}"),
                            "wrist-1",
                            TestNode.parse("{'torque':true,'position_deg':500}"))),
                Duration.ofSeconds(20)));
    assertThat(wrist.servo(1).get("torque_enable")).isZero();
  }

  @Test
  void inAFloodTheNewestGoalWinsAndEveryCommandIsAnswered() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true}");
    List<CompletableFuture<Void>> answers =
        IntStream.rangeClosed(1, 3000)
            .mapToObj(raw -> node.servo(1).command(Map.of("position_raw", raw)))
            .toList();
    answers.get(2999).join();
    assertThat(servo.get("goal_position")).isEqualTo(3000);
    List<Long> written = node.bus.journal().values(1, "goal_position");
    assertThat(written).isSorted().hasSizeLessThan(3000);
    for (int raw = 1; raw <= 3000; raw++) {
      ErrorCode code =
          answers
              .get(raw - 1)
              .handle((ok, failure) -> failure == null ? null : Futures.failure(failure).code())
              .join();
      assertThat(code).isEqualTo(written.contains((long) raw) ? null : ErrorCode.SUPERSEDED);
    }
  }

  @Test
  void jointSettingsTurnAndLimitEveryPath() {
    prepare("1=" + H54).joints.add(joint("shoulder", true, 10, -90, 90, 10));
    SimServo servo = node.start().bus.servo(1);
    node.set("shoulder", "{'torque':true,'position_deg':19}");
    assertThat(List.of(servo.get("goal_position"), servo.get("goal_velocity")))
        .containsExactly(-12548L, 5019L);
    eventually(
        () ->
            assertThat(node.robot().servo("shoulder").state().orElseThrow().positionDeg())
                .isCloseTo(19, within(0.01)));
    for (String beyond :
        List.of("{'position_deg':90.1}", "{'position_raw':-111600}", "{'max_velocity_rpm':10.1}")) {
      assertThat(node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("shoulder", beyond)))
          .contains("tendon.yaml");
    }
    node.refused(
        ErrorCode.OUT_OF_RANGE,
        () -> node.robot().write(Map.of("shoulder", Map.of("goal_position", 140_000L))));
    node.refused(
        ErrorCode.OUT_OF_RANGE,
        () -> node.robot().write(Map.of("shoulder", Map.of("goal_velocity", 0L))));
    node.set("shoulder", "{'max_velocity_raw':0}");
    assertThat(servo.get("goal_velocity")).isEqualTo(5019);
    node.set("shoulder", "{'torque':false,'mode':'velocity'}");
    node.set("shoulder", "{'torque':true,'velocity_rpm':10}");
    assertThat(servo.get("goal_velocity")).isEqualTo(-5019);
  }

  @Test
  void aWheelStopsAtItsJointLimitAndMayOnlyGoBack() {
    prepare("1=" + H54).joints.add(joint("main-1", false, 0, -5, 5, NONE));
    SimServo servo = node.start().bus.servo(1);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    node.awaitEvent("limit_reached");
    eventually(() -> assertThat(servo.get("goal_velocity")).isZero());
    node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'velocity_rpm':1}");
    node.set(1, "{'velocity_raw':-10}");
    assertThat(servo.get("goal_velocity")).isEqualTo(-10);
  }
}
