package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.payloads.Payloads;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.Packets;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultTest extends NodeFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "FLIP_REPLY",
        "DROP_REPLY_BYTE",
        "HALF_REPLY",
        "NOISE",
        "SINGLE_BYTES",
        "ECHO",
        "FLIP_REQUEST"
      })
  void aBadLinePublishesNoWrongValueAndNoServoFlaps(LineFault fault) {
    prepare("1-3=" + H54).start();
    node.bus.servos().forEach(servo -> servo.poke("present_position", -131_073L * servo.id()));
    node.awaitCycles(2);
    long from = node.main().latestFrame().orElseThrow().seq();
    node.bus.faults().set(fault, fault == LineFault.ECHO ? 1 : 0.1);
    node.awaitCycles(60);
    node.set(2, "{'led':[1,2,3]}");
    assertThat(node.bus.faults().count(fault)).isPositive();
    assertThat(node.main().framesAfter(from))
        .isNotEmpty()
        .allSatisfy(
            frame ->
                frame
                    .servos()
                    .forEach(
                        (name, state) ->
                            assertThat(state.positionRaw())
                                .isEqualTo(-131_073L * Integer.parseInt(name.substring(5)))));
    assertThat(node.eventsOf("servo_offline")).isEmpty();
    assertThat(sim(2).get("led_blue")).isEqualTo(3);
  }

  @Test
  void negativeReadingsAreSigned() {
    SimServo servo = startOne(H54);
    servo.poke("present_position", -125481);
    servo.poke("present_velocity", -5019);
    servo.poke("present_current", -1);
    servo.poke("present_input_voltage", 0xFD);
    eventually(
        () ->
            assertThat(Payloads.state(node.servo(1).state().orElseThrow()))
                .containsEntry("position_deg", -90.000179)
                .containsEntry("velocity_rpm", -9.999554)
                .containsEntry("current_a", -0.016113)
                .containsEntry("voltage_v", 25.3));
  }

  @Test
  void aSilentServoGoesOfflineAloneAndReturnsByItself() {
    prepare("1-3=" + H54).start().set(2, "{'mode':'velocity','torque':true,'velocity_rpm':5}");
    sim(2).setSilent(true);
    assertThat(node.awaitEvent("servo_offline").servo()).isEqualTo("main-2");
    node.refused(ErrorCode.OFFLINE, 2, "{'velocity_rpm':1}");
    node.awaitCycles(2);
    assertThat(node.main().latestFrame().orElseThrow().servos())
        .containsOnlyKeys("main-1", "main-3");
    assertThatThrownBy(
            () -> node.robot().read(Map.of("main-2", List.of("id"), "main-3", List.of("id"))))
        .isInstanceOfSatisfying(
            TendonException.class,
            e -> assertThat(e.data()).contains(Map.of("main-3", Map.of("id", 3L))));
    sim(2).setSilent(false);
    node.awaitOnline(3);
    assertThat(sim(2).get("goal_velocity")).isZero();
    assertThat(node.eventsOf("servo_offline")).hasSize(1);
  }

  @Test
  void aSilentServoGoesOfflineEvenWhileAStopIsDueOnASlowAdapter() {
    prepare("1-2=" + H54).start().set(2, "{'torque':true,'position_deg':170,'max_velocity_rpm':1}");
    node.bus.faults().setLateness(Duration.ofMillis(16));
    node.bus.faults().set(LineFault.LATE_REPLY, 1);
    sim(2).setSilent(true);
    node.stop("test").exceptionally(unconfirmed -> null).join();
    eventually(() -> assertThat(node.servo(2).online()).isFalse());
  }

  @Test
  void ignoredFastReadsFallBackOnce() {
    prepare("1-2=" + XM).start().awaitCycles(3);
    assertThat(node.bus.journal().packets(Packets.FAST_SYNC_READ)).isNotEmpty();
    sim(2).ignoreFastReads(true);
    node.awaitEvent("fast_read_unavailable");
    node.bus.journal().clear();
    node.awaitCycles(10);
    assertThat(node.bus.journal().packets(Packets.FAST_SYNC_READ)).isEmpty();
    assertThat(node.eventsOf("fast_read_unavailable")).hasSize(1);
    assertThat(node.eventsOf("servo_offline")).isEmpty();
  }

  @Test
  void aSlowWireRunsAtWhatItAllowsAndSaysSo() {
    prepare("1-15=" + H54).buses.set(0, new BusSettings("main", "serial", "port", 57600, 0, 200));
    node.bus.setBaud(57600);
    node.bus.setPaced(true);
    node.start();
    assertThat(node.awaitEvent("rate_limited").message()).contains("200 Hz");
    assertThat(node.main().status().rateHz()).isLessThan(14);
    eventually(() -> assertThat(node.main().latestFrame().orElseThrow().servos()).hasSize(15));
    assertThat(node.eventsOf("servo_offline")).isEmpty();
  }

  @Test
  void findsScatteredIdsAndTheirBaudRate() {
    prepare("0=" + H54 + ",5=" + XM + ",252=" + P)
        .buses
        .set(0, new BusSettings("main", "serial", "port", 0, 0, 100));
    node.launch().awaitOnline(3);
    assertThat(node.robot().servos())
        .extracting(Servo::name)
        .containsExactly("main-0", "main-5", "main-252");
    eventually(() -> assertThat(node.main().status().baud()).isEqualTo(1_000_000));
  }

  @Test
  void findsAServoThatIsPluggedInLater() {
    startOne(H54);
    node.bus.add(TestNode.CATALOG, "2=" + XM).get(0).setBaud(TestNode.BAUD);
    node.awaitOnline(2);
  }

  @Test
  void namesAnIdClashAndRecoversFromIt() {
    prepare("1=" + H54 + ",2=" + H54 + ",2=" + XM).launch();
    assertThat(node.awaitEvent("id_clash").message()).contains("ID 2");
    node.awaitOnline(1);
    eventually(() -> assertThat(node.main().status().reason()).contains("clash"));
    node.bus.remove(sim(2));
    node.awaitOnline(2);
  }

  @Test
  void waitsForAnAbsentAdapterAndStopsWheelsAfterAReplug() {
    prepare("1=" + H54).bus.unplug();
    node.launch().awaitEvent("bus_disconnected");
    node.bus.replug();
    node.awaitOnline(1).set(1, "{'mode':'velocity','torque':true,'velocity_rpm':5}");
    node.bus.unplug();
    node.awaitOnline(0).refused(ErrorCode.OFFLINE, 1, "{'velocity_rpm':9}");
    assertThat(node.main().status().state()).isEqualTo(BusStatus.State.DISCONNECTED);
    node.bus.replug();
    node.awaitOnline(1);
    assertThat(sim(1).get("goal_velocity")).isZero();
  }

  @Test
  void aStopDuringAnOutageReachesAJointWhenItReturns() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':170,'max_velocity_rpm':0.5}");
    node.bus.unplug();
    assertThatThrownBy(node.awaitOnline(0)::stopNow)
        .hasFieldOrPropertyWithValue("code", ErrorCode.OFFLINE);
    node.clearStop();
    node.bus.replug();
    node.awaitOnline(1);
    assertThat(servo.get("goal_position")).isLessThan(200_000);
  }

  @Test
  void anOverloadIsNamedWhileReadingsGoOnAndRebootRecovers() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true}");
    servo.raise(HardwareFault.OVERLOAD);
    assertThat(node.awaitEvent("hardware_error").message()).contains("overload");
    node.awaitCycles(2);
    ServoState state = node.main().latestFrame().orElseThrow().servos().get("main-1");
    assertThat(state.errors()).containsExactly("overload");
    assertThat(state.torque()).isFalse();
    assertThatThrownBy(() -> node.set(1, "{'torque':true}")).hasMessageContaining("reboot");
    node.servo(1).reboot();
    node.set(1, "{'torque':true}");
    assertThat(node.servo(1).state().orElseThrow().errors()).isEmpty();
    assertThat(node.eventsOf("servo_restarted")).isEmpty();
  }

  @Test
  void aPowerCutBetweenCyclesIsReportedAndNoOldGoalIsSent() {
    SimServo servo = startOne(H54);
    node.set(1, "{'mode':'extended_position','torque':true,'position_deg':720}");
    node.bus.atomically(
        () -> {
          servo.powerCycle();
          node.bus.journal().clear();
        });
    assertThat(node.awaitEvent("servo_restarted").message()).contains("turn count");
    node.awaitCycles(30);
    assertThat(node.bus.journal().writes()).isEmpty();
    node.refused(ErrorCode.TORQUE_OFF, 1, "{'position_deg':1}");
  }

  @Test
  void aLostGoalIsSentAgain() {
    SimServo servo = startOne(H54);
    node.set(1, "{'mode':'velocity','torque':true}");
    node.bus.addListener(
        new SimListener() {
          private boolean lost;

          @Override
          public void received(Journal.Packet packet) {
            if (servo.get("goal_velocity") == 300 && !lost) {
              lost = true;
              servo.poke("goal_velocity", 0);
            }
          }
        });
    node.set(1, "{'velocity_raw':300}");
    eventually(
        () -> assertThat(node.bus.journal().values(1, "goal_velocity")).endsWith(300L, 300L));
    assertThat(servo.get("goal_velocity")).isEqualTo(300);
  }

  @Test
  void warnsOnceAsAServoNearsItsTemperatureLimit() {
    startOne(H54).setTemperature(72);
    assertThat(node.awaitEvent("temperature_warning").message()).contains("72", "80");
    node.awaitCycles(10);
    assertThat(node.eventsOf("temperature_warning")).hasSize(1);
  }
}
