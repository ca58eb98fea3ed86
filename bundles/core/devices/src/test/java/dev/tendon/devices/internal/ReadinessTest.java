package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Following;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.SimServo;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A servo whose turn is unknown, or whose ID another obeys, takes no torque and no goal. */
class ReadinessTest extends VirtualFixture {
  private double reads() {
    return node.servo(1).state().orElseThrow().positionDeg();
  }

  /** The joint is at -30 degrees, which is 150 for its servo, and so reads 330. */
  private SimServo startPastTheServosSeam(String model) {
    prepare("1=" + model).joints.add(joint("main-1", false, 180, -90, 90, NONE));
    sim(1).turnByHand(150);
    return node.start().bus.servo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, P, XM})
  void positionModeWouldGoTheLongWayRoundAndIsNotReady(String model) {
    SimServo servo = startPastTheServosSeam(model);
    assertThat(node.refused(ErrorCode.NOT_READY, 1, "{'torque':true,'position_deg':0}"))
        .contains("extended_position");
    node.refused(ErrorCode.NOT_READY, () -> node.write(1, "torque_enable", 1));
    node.refused(ErrorCode.WRONG_MODE, () -> node.servo(1).home(-30));
    assertThat(node.servo(1).whyNotReady()).isPresent();
    assertThat(node.eventsOf("servo_not_ready")).hasSize(1);

    servo.turnByHand(50);
    node.set(1, "{'torque':true,'position_deg':45}");
    pass(1);
    assertThat(servo.shaftDegrees()).isCloseTo(225, within(0.1));
    assertThat(reads()).isCloseTo(45, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, P, XM})
  void inAMultiTurnModeTheLimitsSettleTheTurn(String model) {
    SimServo servo = startPastTheServosSeam(model);
    node.set(1, "{'mode':'extended_position','torque':true,'position_deg':0}");
    pass(3);
    assertThat(servo.shaftDegrees()).isCloseTo(180, within(0.1));
    assertThat(reads()).isCloseTo(0, within(0.1));
    assertThat(node.servo(1).whyNotReady()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"position,100", "extended_position,-100", "position,170"})
  void aJointThatHasSaggedPastALimitMayComeBack(String mode, double degrees) {
    prepare("1=" + XM).joints.add(joint("main-1", false, 0, -90, 90, NONE));
    sim(1).turnByHand(degrees);
    node.start().set(1, "{'mode':'" + mode + "','torque':true}");
    await(follow(degrees, 0, 2, "main-1").done());
    pass(0.1);
    assertThat(sim(1).shaftDegrees()).isCloseTo(0, within(0.1));
  }

  private SimServo startAt400Of420(String model) {
    prepare("1=" + model).joints.add(joint("main-1", false, 0, -420, 420, NONE));
    node.start().set(1, "{'mode':'extended_position','torque':true,'position_deg':400}");
    pass(4);
    return sim(1);
  }

  @ParameterizedTest
  @CsvSource({
    H54 + ",power cut",
    XM + ",power cut",
    XM + ",limp power cut",
    XM + ",slow power cut",
    P + ",reboot",
    XM + ",clear_turns",
    XM + ",mode",
    XM + ",while the node is down",
    XM + ",then a swap",
    XM + ",then a restart"
  })
  void aLostTurnIsNotReadyUntilHome(String model, String loss) {
    SimServo servo = startAt400Of420(model);
    if (List.of("limp power cut", "reboot", "clear_turns", "mode").contains(loss)) {
      node.set(1, "{'torque':false}");
    }
    switch (loss) {
      case "reboot" -> node.servo(1).reboot();
      case "clear_turns" -> node.servo(1).clearTurns();
      case "mode" -> {
        node.set(1, "{'mode':'position'}");
        node.set(1, "{'mode':'extended_position'}");
      }
      case "slow power cut" -> {
        servo.powerOff();
        node.awaitOnline(0);
        servo.powerOn();
      }
      case "while the node is down" -> {
        node.close();
        node.handover.clear();
        servo.powerCycle();
        node.launch();
      }
      default -> servo.powerCycle();
    }
    pass(0.3);
    if (loss.startsWith("then")) {
      restartServices(loss.endsWith("swap"));
    }
    node.awaitOnline(1);

    assertThat(node.refused(ErrorCode.NOT_READY, 1, "{'torque':true,'position_deg':400}"))
        .contains("home");
    node.refused(ErrorCode.NOT_READY, 1, "{'position_deg':400}");
    node.refused(ErrorCode.NOT_READY, () -> follow(40, 50, 1, "main-1"));
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.servo(1).home(220));
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.servo(1).home(4000));
    assertThat(node.servo(1).home(390)).isCloseTo(400, within(0.1));

    node.set(1, "{'torque':true,'position_deg':410}");
    node.refused(ErrorCode.OUT_OF_RANGE, 1, "{'position_deg':421}");
    pass(1);
    restartServices(false);
    node.awaitOnline(1);
    assertThat(servo.shaftDegrees()).isCloseTo(410, within(0.1));
    assertThat(reads()).isCloseTo(410, within(0.1));
  }

  @Test
  void aCountThatIsIntactOutlivesARestartOfTheNodeAndAnOutage() {
    SimServo servo = startAt400Of420(H54);
    restartServices(false);
    node.awaitOnline(1).set(1, "{'position_deg':0}");
    servo.setSilent(true);
    pass(4);
    servo.setSilent(false);
    node.awaitOnline(1).set(1, "{'position_deg':10}");
    assertThat(node.eventsOf("servo_not_ready")).isEmpty();
  }

  @Test
  void aServoThatSwitchesItselfOnIsFoundOutByItsPosition() {
    prepare("1=" + XM).joints.add(joint("main-1", false, 0, -420, 420, NONE));
    sim(1).poke("startup_configuration", 1);
    node.start().set(1, "{'mode':'extended_position','torque':true}");
    Following move = follow(0, 410, 8, "main-1");
    pass(7);
    sim(1).powerCycle();
    assertThat(failureOf(move.done()).getMessage()).contains("restarted");
    assertThat(sim(1).shaftDegrees()).isLessThan(365);
    node.refused(ErrorCode.NOT_READY, 1, "{'position_deg':400}");
  }

  @Test
  void aJointWithNoLimitsOrLimitsWithinOneTurnIsReadyAfterAPowerCut() {
    prepare("1-2=" + XM).joints.add(joint("main-1", false, 0, 0, 300, NONE));
    node.start();
    for (int id = 1; id <= 2; id++) {
      node.set(id, "{'mode':'extended_position','torque':true,'position_deg':250}");
      pass(2);
      sim(id).powerCycle();
      pass(0.3);
      node.set(id, "{'torque':true}");
    }
    assertThat(reads()).isCloseTo(250, within(0.1));
    assertThat(node.servo(2).state().orElseThrow().positionDeg()).isCloseTo(-110, within(0.1));
  }

  @Test
  void aServoWhoseIdAnotherObeysIsNotReadyUntilThatIsMended() {
    prepare("2-3=" + XM).bus.servo(3).poke("secondary_id", 2);
    node.start();
    assertThat(node.awaitEvent("servo_not_ready").message())
        .contains("main-2", "main-3", "secondary_id 255");
    node.refused(ErrorCode.NOT_READY, 2, "{'torque':true,'position_deg':90}");
    node.refused(ErrorCode.NOT_READY, () -> node.write(2, "torque_enable", 1));
    node.refused(ErrorCode.NOT_READY, () -> node.write(2, "goal_position", 1));
    node.refused(ErrorCode.NOT_READY, () -> node.write(2, "position_p_gain", 0));

    node.write(3, "secondary_id", 255);
    node.set(2, "{'torque':true,'position_deg':90}");
    assertThat(sim(3).get("torque_enable")).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStopForASharedIdLeavesTheListenerWhereItIs(boolean moving) {
    prepare("2-3=" + XM);
    sim(3).poke("secondary_id", 2);
    sim(3).poke("goal_position", 1000);
    sim(2).poke("profile_velocity", 5);
    sim(2).poke("goal_position", moving ? 4000 : 2048);
    node.bus.servos().forEach(servo -> servo.poke("torque_enable", 1));
    node.start();
    pass(1);
    Watch listener = watch(3);
    node.stopNow();
    assertStands(2);
    assertThat(listener.highestDeg - listener.lowestDeg).isLessThan(0.2);
  }

  @Test
  void torqueOffForASharedIdDropsTheListenerOnlyIfThatIsAskedToo() {
    prepare("2-3=" + XM).bus.servo(3).poke("secondary_id", 2);
    node.start().set(3, "{'torque':true}");
    node.set(2, "{'torque':false}");
    sim(2).poke("torque_enable", 1);
    pass(0.3);
    assertThat(node.refused(ErrorCode.NOT_READY, 2, "{'torque':false}")).contains("main-3");
    assertThat(sim(3).get("torque_enable")).isOne();

    Map<String, Object> off = Map.of("torque", false);
    await(node.robot().command(Map.of("main-2", off, "main-3", off)));
    assertThat(List.of(sim(2).get("torque_enable"), sim(3).get("torque_enable"))).containsOnly(0L);
  }

  @Test
  void aRestartIsToldDespiteAStandingFaultThatIsMasked() {
    SimServo servo = startOne(XM);
    servo.setVoltage(8);
    node.awaitEvent("hardware_error");
    node.set(1, "{'torque':true}");
    servo.powerCycle();
    node.awaitEvent("servo_restarted");
    assertThat(node.servo(1).state().orElseThrow().errors()).containsExactly("voltage");
  }

  @Test
  void aMaskedOverloadWarnsAndTheMoveGoesOn() {
    SimServo servo = startOne(H54);
    node.write(1, "shutdown", 26);
    node.set(1, "{'torque':true}");
    Following move = follow(0, 50, 2, "main-1");
    pass(1);
    servo.raise(HardwareFault.OVERLOAD);
    await(move.done());
    assertThat(node.awaitEvent("hardware_error").message())
        .contains("overload", "still has torque");
  }

  @ParameterizedTest
  @CsvSource({H54 + ",0", XM + ",0", XM + ",8"})
  void aPowerCutInMidMoveIsAnsweredAsARestart(String model, int driveMode) {
    SimServo servo = startOne(model);
    if (driveMode != 0) {
      node.write(1, "drive_mode", driveMode);
    }
    node.set(1, "{'torque':true}");
    Following move = follow(0, 50, 2, "main-1");
    pass(1);
    servo.powerCycle();
    TendonException failure = failureOf(move.done());
    assertThat(failure.code()).isEqualTo(ErrorCode.SERVO_ERROR);
    assertThat(failure.getMessage()).contains("restarted");
    assertThat(servo.get("torque_enable")).isZero();
  }
}
