package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SafetyRulesTest extends NodeFixture {
  @ParameterizedTest
  @CsvSource({H54 + ",40", H54 + ",400", H54 + ",-200", P + ",400", XM + ",40", XM + ",-400"})
  void torqueOnHoldsWhereTheHandLeftIt(String model, double degrees) {
    SimServo servo = startOne(model);
    servo.turnByHand(degrees);
    node.set(1, "{'torque':true}");
    assertThat(servo.get("goal_position")).isEqualTo(servo.get("present_position"));
    assertThat(servo.shaftDegrees()).isCloseTo(degrees, within(0.1));
    assertThat(servo.get(Role.SPEED_CAP)).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    H54 + ",1,goal_velocity",
    H54 + ",0,goal_torque",
    P + ",1,goal_velocity",
    P + ",16,goal_pwm",
    XM + ",0,goal_current",
    XM + ",16,goal_pwm"
  })
  void torqueOnNeverRunsAnOldGoal(String model, int mode, String goal) {
    SimServo servo = startOne(model);
    node.write(1, "operating_mode", mode);
    servo.poke(goal, 100);
    node.write(1, "torque_enable", 1);
    assertThat(servo.get(goal)).isZero();
    assertThat(servo.get("torque_enable")).isOne();
    assertThat(servo.shaftPosition()).isEqualTo(model.equals(XM) ? 2048 : 0);
  }

  @Test
  void torqueOnIsRefusedWhereTheServoWouldRefuseItsPosition() {
    SimServo servo = startOne(H54);
    node.write(1, "max_position_limit", 1000);
    servo.turnByHand(30);
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'torque':true}")).contains("1000");
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.write(1, "torque_enable", 1));
  }

  @Test
  void torqueOnAgainLeavesAMoveAlone() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':90,'max_velocity_rpm':1}");
    node.set(1, "{'torque':true,'mode':'position'}");
    assertThat(servo.get("goal_position")).isEqualTo(125481);
  }

  @Test
  void aServoThatHoldsIsTakenOverAndLeftWithoutAWrite() {
    prepare("1=" + H54 + ",2=" + XM + ",3=" + P);
    node.bus.servos().forEach(servo -> servo.poke("torque_enable", 1));
    node.start().awaitCycles(40);
    assertThat(node.servo(1).state().orElseThrow().torque()).isTrue();
    node.refused(ErrorCode.TORQUE_ON, () -> node.servo(1).reboot());
    node.refused(
        ErrorCode.TORQUE_ON, () -> node.servo(1).factoryReset(Servo.Keep.ID_AND_BAUD, true));
    node.refused(ErrorCode.TORQUE_ON, () -> node.servo(2).clearTurns());
    node.refused(ErrorCode.TORQUE_ON, () -> node.write(1, "homing_offset", 5));
    node.node.close(true);
    assertThat(node.bus.journal().writes()).isEmpty();
    assertThat(node.bus.openLinks()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"true,0", "false,1"})
  void releaseOnExitAppliesToAnExitAndNotToASwap(boolean exiting, long torque) {
    prepare("1=" + H54).releaseOnExit = true;
    node.start().set(1, "{'torque':true}");
    node.node.close(exiting);
    assertThat(sim(1).get("torque_enable")).isEqualTo(torque);
  }

  @Test
  void anUnknownModelIsListedAndNeverWritten() {
    prepare("1=" + H54).bus.servo(1).poke("model_number", 60001);
    sim(1).poke("torque_enable", 1);
    node.start();
    assertThat(node.servo(1).model()).isEmpty();
    assertThat(node.refused(ErrorCode.UNKNOWN_MODEL, 1, "{'led':true}")).contains("60001");
    node.refused(ErrorCode.UNKNOWN_MODEL, () -> node.servo(1).writeBytes(563, new byte[] {1}));
    node.refused(ErrorCode.UNKNOWN_MODEL, () -> node.main().setBaud(57600, true));
    node.stopNow();
    assertThat(node.bus.journal().writes()).isEmpty();
  }

  @Test
  void stopHoldsAJointWhereItIsAndKeepsItsCaps() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':170,'max_velocity_raw':2000,'max_current_raw':100}");
    eventually(() -> assertThat(servo.shaftDegrees()).isGreaterThan(1));
    node.stopNow();
    eventually(
        () ->
            assertThat(servo.get("present_position"))
                .isEqualTo(servo.get("goal_position"))
                .isBetween(1000L, 200_000L));
    assertThat(Stream.of("torque_enable", "goal_velocity", "goal_torque").map(servo::get))
        .containsExactly(1L, 2000L, 100L);
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, P, XM})
  void stopHaltsAWheelWithoutItsRampAndGivesTheRampBack(String model) {
    SimServo servo = startOne(model);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    node.set(1, "{'acceleration_raw':1}");
    node.stopNow();
    assertThat(servo.shaftRpm()).isZero();
    eventually(() -> assertThat(servo.get(Role.ACCELERATION)).isOne());
    assertThat(servo.get("torque_enable")).isOne();
  }

  @Test
  void stopIsOnTheWireWithinAFewPacketsWhateverIsQueued() {
    prepare("1-2=" + H54).start().set(1, "{'mode':'velocity','torque':true,'velocity_raw':3000}");
    AtomicInteger packets = new AtomicInteger();
    AtomicInteger packetsAtStop = new AtomicInteger();
    node.bus.setPaced(true);
    node.bus.addListener(
        new SimListener() {
          @Override
          public void received(Journal.Packet packet) {
            packets.incrementAndGet();
          }

          @Override
          public void written(SimServo servo, long nanos, String register, long value) {
            // Asked for in the middle of other work, and from the bus's own thread, so that no
            // scheduling counts.
            if (register.equals("torque_enable") && value == 1 && !node.safety.stopped()) {
              packets.set(0);
              var unused = node.stop("test");
            } else if (servo.id() == 1 && register.equals("goal_velocity") && value == 0) {
              packetsAtStop.compareAndSet(0, packets.get());
            }
          }
        });
    List<CompletableFuture<Void>> flood =
        IntStream.range(0, 60)
            .mapToObj(i -> node.servo(2).command(Map.of("torque", i % 2 == 0)))
            .toList();
    flood.get(59).join();
    assertThat(packetsAtStop.get()).isBetween(1, 4);
  }

  @Test
  void stopIsRepeatedUntilItIsReadBack() {
    SimServo servo = startOne(H54);
    node.set(1, "{'mode':'current','torque':true,'current_raw':50}");
    node.bus.faults().set(LineFault.FLIP_REQUEST, 0.4);
    node.stop("test").exceptionally(unconfirmedInTime -> null).join();
    eventually(() -> assertThat(servo.get("goal_torque")).isZero());
  }

  @Test
  void theLatchRefusesMotionOnEveryPathUntilItIsCleared() {
    SimServo servo = startOne(H54);
    node.robot()
        .write(
            Map.of(
                "main-1",
                Map.of(
                    "indirect_address_1",
                    596L,
                    "indirect_address_2",
                    597L,
                    "indirect_address_3",
                    598L,
                    "indirect_address_4",
                    599L)));
    node.set(1, "{'torque':true}");
    node.stopNow();
    assertThat(node.refused(ErrorCode.STOPPED, 1, "{'position_deg':5}")).contains("clear_stop");
    node.refused(ErrorCode.STOPPED, () -> node.write(1, "goal_position", 5));
    node.refused(ErrorCode.STOPPED, () -> node.servo(1).writeBytes(596, new byte[] {5, 0, 0, 0}));
    node.refused(ErrorCode.STOPPED, () -> node.servo(1).writeBytes(634, new byte[] {5, 0, 0, 0}));
    node.set(1, "{'led':true}");
    node.clearStop();
    node.set(1, "{'position_raw':5}");
    assertThat(servo.get("goal_position")).isEqualTo(5);
  }

  @Test
  void motionWaitsForTheFirstHeartbeat() {
    prepare("1=" + H54).safety = new Safety.State(false, true, "no beat yet");
    node.start();
    assertThat(node.refused(ErrorCode.STOPPED, 1, "{'torque':true,'position_deg':5}"))
        .contains("heartbeat");
  }

  @Test
  void aGoalThatAStopOvertookNeverRunsEvenIfTheLatchIsCleared() {
    prepare("1=" + H54)
        .buses
        .set(0, new BusSettings("main", "serial", "port", TestNode.BAUD, 0, 0.01));
    node.start().set(1, "{'mode':'velocity','torque':true}");
    eventually(() -> assertThat(node.main().latestFrame()).isPresent());
    node.robot().read(Map.of("main-1", List.of("id")));
    CompletableFuture<Void> waiting = node.servo(1).command(Map.of("velocity_raw", 777));
    node.stopNow();
    node.clearStop();
    node.set(1, "{'torque':true}");
    assertThatThrownBy(waiting::join).hasMessageContaining("overtook");
    assertThat(node.bus.journal().values(1, "goal_velocity")).doesNotContain(777L);
  }

  @ParameterizedTest
  @CsvSource({
    "stop,velocity,velocity_raw,goal_velocity",
    "stop,position,position_raw,goal_position",
    "heartbeat,velocity,velocity_raw,goal_velocity",
    "heartbeat,position,position_raw,goal_position"
  })
  void aGoalSentWhileMotionIsBarredNeverRunsEvenIfItsCycleComesLater(
      String bar, String mode, String key, String register) {
    prepare("1=" + H54)
        .buses
        .set(0, new BusSettings("main", "serial", "port", TestNode.BAUD, 0, 0.01));
    node.start().set(1, "{'mode':'" + mode + "','torque':true}");
    eventually(() -> assertThat(node.main().latestFrame()).isPresent());
    if (bar.equals("stop")) {
      node.stopNow();
    } else {
      node.safety = new Safety.State(false, true, "no beat yet");
    }
    node.robot().read(Map.of("main-1", List.of("id")));
    CompletableFuture<Void> waiting = node.servo(1).command(Map.of(key, 777));
    node.clearStop();
    node.set(1, "{'torque':true}");
    assertThatThrownBy(waiting::join)
        .cause()
        .hasFieldOrPropertyWithValue("code", ErrorCode.STOPPED);
    assertThat(node.bus.journal().values(1, register)).doesNotContain(777L);
  }

  @Test
  void aScanStartedUnderTheLatchOutlastsItsClearing() {
    startOne(H54);
    node.stopNow();
    assertThat(node.main().scan(List.of(57600, TestNode.BAUD), (done, text) -> node.clearStop()))
        .hasSize(1);
    assertThat(node.safety.stopped()).isFalse();
  }

  @Test
  void aTimeoutStopsTheServoAndOnlyAnAcceptedMotionReplacesIt() {
    SimServo servo = startOne(H54);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':5,'timeout_ms':150}");
    node.set(1, "{'led':true}");
    assertThatThrownBy(() -> node.set(1, "{'velocity_rpm':500}")).hasMessageContaining("limit");
    node.awaitEvent("command_timeout");
    eventually(() -> assertThat(servo.get("goal_velocity")).isZero());
    node.set(1, "{'velocity_rpm':5,'timeout_ms':100}");
    node.set(1, "{'velocity_raw':300}");
    node.awaitCycles(60);
    assertThat(servo.get("goal_velocity")).isEqualTo(300);
  }

  @Test
  void aWheelFoundTurningIsStoppedBeforeItIsListed() {
    prepare("1=" + H54);
    sim(1).poke("operating_mode", 1);
    sim(1).poke("goal_velocity", 3000);
    sim(1).poke("torque_enable", 1);
    node.start();
    assertThat(List.of(sim(1).get("goal_velocity"), sim(1).get("torque_enable")))
        .containsExactly(0L, 1L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"transport", "protocol", "catalog", "devices", "release", "broker", "settings"})
  void wheelsStopAndJointsHoldBeforeAnythingIsGivenUp(String what) {
    prepare("1=" + H54 + ",2=" + XM).start();
    node.set(1, "{'torque':true}");
    node.set(2, "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    node.bus.journal().clear();
    switch (what) {
      case "transport" -> node.node.remove(node.transport, false);
      case "protocol" -> node.node.remove(node.protocol, false);
      case "catalog" -> node.node.useCatalog(null);
      case "devices" -> node.node.close(false);
      case "release" -> node.main().release();
      case "broker" -> node.robot().stopWheels("the broker is lost").join();
      default -> {
        node.buses.set(0, new BusSettings("main", "serial", "elsewhere", TestNode.BAUD, 0, 200));
        node.applySettings();
      }
    }
    assertThat(List.of(sim(2).get("goal_velocity"), sim(2).get("torque_enable")))
        .containsExactly(0L, 1L);
    assertThat(node.bus.journal().writes()).allMatch(write -> write.id() == 2);
  }

  @Test
  void aServoWhoseModelIsAwayRefusesAllButStopAndThenComesBack() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':170,'max_velocity_rpm':1}");
    node.node.useCatalog(null);
    node.refused(ErrorCode.UNKNOWN_MODEL, 1, "{'torque':false}");
    assertThat(node.servo(1).state()).isEmpty();
    node.stopNow();
    assertThat(servo.get("goal_position")).isLessThan(200_000);
    node.node.useCatalog(TestNode.CATALOG);
    node.set(1, "{'torque':false}");
    assertThat(servo.get("torque_enable")).isZero();
  }

  @Test
  void theWatchdogIsArmedForWheelsAndATripIsReportedAndCleared() {
    SimServo servo = startOne(XM);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    assertThat(servo.get("bus_watchdog")).isEqualTo(25);
    servo.poke("bus_watchdog", -1);
    node.awaitEvent("watchdog_tripped");
    eventually(
        () ->
            assertThat(List.of(servo.get("bus_watchdog"), servo.get("goal_velocity")))
                .containsExactly(25L, 0L));
    node.set(1, "{'torque':false,'mode':'position'}");
    assertThat(servo.get("bus_watchdog")).isZero();
  }

  @Test
  void aServoThatGoalsSwitchOnIsNeverSwitchedOnUnasked() {
    SimServo servo = startOne(P);
    node.write(1, "drive_mode", 8);
    node.set(1, "{'max_current_a':1}");
    node.set(1, "{'mode':'velocity'}");
    node.refused(ErrorCode.TORQUE_OFF, () -> node.write(1, "goal_velocity", 100));
    assertThat(servo.get("torque_enable")).isZero();
    node.set(1, "{'torque':true}");
    assertThat(servo.get("goal_current")).isEqualTo(1000);
    servo.powerCycle();
    node.refused(ErrorCode.TORQUE_OFF, 1, "{'velocity_rpm':1}");
  }
}
