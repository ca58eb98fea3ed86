package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Servo;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.Load;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code on_stop: hold}, with a weight on a level lever that falls whenever the motor lets go. */
class HoldTest extends VirtualFixture {
  // 1 kg at 0.1 m needs 0.98 N m. These currents give about that.
  private double amperes;

  private void start(String model, String keys) {
    amperes = model.equals(XM) ? 0.8 : 0.22;
    prepare("1=" + model).declare("servos: {j: {id: 1, mode: current" + keys + "}}");
    sim(1).poke("operating_mode", 0);
    node.start();
  }

  private void lift(String keys) {
    sim(1).setBlocked(true);
    node.set("j", "{'torque':true,'current_a':" + amperes + keys + "}");
    sim(1).setLoad(Load.parse("mass_kg=1 lever_m=0.1 friction_nm=0.2"));
    sim(1).setBlocked(false);
    pass(0.2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(0, within(0.1));
  }

  private void startLifting(String model) {
    start(model, ", on_stop: hold");
    lift("");
  }

  private Servo joint() {
    return node.robot().servo("j");
  }

  private void assertHolds() {
    pass(1);
    assertThat(sim(1).get("torque_enable")).isEqualTo(1);
    assertThat(sim(1).shaftDegrees()).isBetween(-2.0, 0.5);
    assertThat(sim(1).get("operating_mode")).isEqualTo(4);
    assertStands(1);
  }

  @Test
  void withoutTheKeyAStopDropsTheLoad() {
    start(H54, "");
    lift("");
    var unused = node.stop("test");
    pass(5);
    assertThat(sim(1).shaftDegrees()).isLessThan(-45);
    assertThat(node.bus.journal().values(1, "operating_mode")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, XM})
  void aStopIsAnsweredOnceTheJointHolds(String model) {
    startLifting(model);
    node.stopNow();
    assertThat(sim(1).get("operating_mode")).isEqualTo(4);
    assertThat(sim(1).get("torque_enable")).isEqualTo(1);
    assertHolds();
    assertThat(joint().whyNotReady()).isEmpty();
    assertThat(joint().drift()).isEmpty();
    assertThat(node.eventsOf("servo_held")).hasSize(1);
    assertThat(node.eventsOf("servo_restarted")).isEmpty();

    node.stopNow();
    node.refused(ErrorCode.STOPPED, () -> node.set("j", "{'current_a':0.1}"));
    assertThat(node.bus.journal().values(1, "operating_mode")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"timeout", "broker", "controller", "swap", "exit", "release"})
  void everyCauseOfAStopMakesItHold(String cause) {
    start(XM, ", on_stop: hold");
    lift(cause.equals("timeout") ? ",'timeout_ms':400" : "");
    switch (cause) {
      case "broker" -> await(node.robot().stopWheels("the broker is lost"));
      case "controller" -> {
        new Steady("j", Quantity.CURRENT, amperes).startOn(node);
        pass(0.2);
        await(node.node.controllers().stop("steady"));
      }
      case "swap", "exit" -> restartServices(cause.equals("swap"));
      case "release" -> {
        node.main().release();
        pass(1);
        node.main().resume();
      }
      default -> {}
    }
    assertHolds();
    assertThat(joint().whyNotReady()).isEmpty();
    node.set("j", "{'current_a':" + amperes + "}");
    assertThat(sim(1).get("operating_mode")).isZero();
  }

  @Test
  void aHeldJointTakesPositionsAndNoGoalOfZeroDropsIt() {
    startLifting(H54);
    node.stopNow();
    node.clearStop();
    node.set("j", "{'current_a':0}");
    assertHolds();
    node.set("j", "{'position_deg':-30}");
    pass(1);
    assertThat(sim(1).shaftDegrees()).isCloseTo(-30, within(0.1));
  }

  @Test
  void aControllerTakesItOutOfItsHoldButOneThatIsRefusedDoesNot() {
    startLifting(XM);
    node.stopNow();
    Steady controller = new Steady("j", Quantity.CURRENT, amperes);
    node.refused(ErrorCode.STOPPED, () -> controller.startOn(node));
    node.clearStop();
    node.node.controllers().start("steady");
    pass(1);
    assertThat(joint().state().orElseThrow().mode()).isEqualTo(Mode.CURRENT);
    assertThat(joint().state().orElseThrow().owner()).isEqualTo("steady");
    assertThat(sim(1).shaftDegrees()).isBetween(-5.0, 0.5);
    assertThat(sim(1).get("goal_current")).isEqualTo(297);
  }

  @Test
  void aModeThatAClientSetsIsDriftAgain() {
    startLifting(H54);
    node.stopNow();
    node.set("j", "{'torque':false,'mode':'position'}");
    assertThat(joint().drift()).containsOnlyKeys("operating_mode");
  }

  /** Runs {@code accident} when the servo is next written this register. */
  private void at(String register, long value, Runnable accident) {
    AtomicReference<Runnable> once = new AtomicReference<>(accident);
    node.bus.addListener(
        new SimListener() {
          @Override
          public void written(SimServo servo, long nanos, String name, long written) {
            if (name.equals(register) && written == value) {
              once.getAndSet(() -> {}).run();
            }
          }
        });
  }

  @ParameterizedTest
  @CsvSource({"torque_enable, 0", "operating_mode, 0", "torque_enable, 1"})
  void aStopWhileItLeavesItsHoldMakesItHoldAgain(String register, long value) {
    startLifting(H54);
    node.stopNow();
    node.clearStop();
    AtomicReference<CompletableFuture<Void>> stop = new AtomicReference<>();
    at(register, value, () -> stop.set(node.stop("test")));
    var unused = node.robot().command(Map.of("j", TestNode.parse("{'current_a':3}")));
    node.until(() -> assertThat(stop.get()).isNotNull());
    await(stop.get());
    assertThat(sim(1).get("operating_mode")).isEqualTo(4);
    assertHolds();
  }

  @Test
  void aServoThatMissesPartOfTheChangeIsAskedAgain() {
    startLifting(H54);
    at("torque_enable", 0, () -> sim(1).loseNextWriteReply());
    node.stopNow();
    assertHolds();
  }

  @Test
  void aHoldThatFailsIsNotAnsweredOk() {
    startLifting(XM);
    at("operating_mode", 4, () -> sim(1).raise(HardwareFault.OVERLOAD));
    assertThat(failureOf(node.stop("test"))).hasMessageContaining("j could not hold its position");
    assertThat(node.awaitEvent("hold_failed").message()).contains("overload");
  }

  @Test
  void aJointThatWasOutOfReachHoldsWhenItIsBackUnlessItHasRestarted() {
    startLifting(H54);
    sim(1).setSilent(true);
    assertThat(failureOf(node.stop("test")).code()).isEqualTo(ErrorCode.OFFLINE);
    sim(1).setSilent(false);
    assertHolds();

    node.clearStop();
    node.set("j", "{'current_a':" + amperes + "}");
    sim(1).setSilent(true);
    failureOf(node.stop("test"));
    sim(1).powerCycle();
    sim(1).setSilent(false);
    pass(2);
    assertThat(sim(1).get("torque_enable")).isZero();
  }

  @Test
  void aPowerCutJustAfterTheStopLeavesTorqueOff() {
    startLifting(H54);
    node.bus.addListener(
        new SimListener() {
          private boolean cut;

          @Override
          public void read(SimServo servo, long nanos, String register, long value) {
            if (!cut && register.equals("goal_torque") && value == 0) {
              cut = true;
              servo.powerCycle();
            }
          }
        });
    var unused = node.stop("test");
    node.awaitEvent("servo_restarted");
    pass(1);
    assertThat(sim(1).get("torque_enable")).isZero();
  }

  @Test
  void twinsHoldTogether() {
    prepare("1-2=" + XM)
        .declare("servos: {j: {id: 1, on_stop: hold}, twin: {id: 2, shadows: j, reverse: true}}")
        .start();
    node.set("j", "{'mode':'current','torque':true,'current_a':0.1}");
    pass(0.2);
    node.stopNow();
    assertThat(node.bus.servos())
        .allMatch(servo -> servo.get("operating_mode") == 4 && servo.get("torque_enable") == 1);
    node.clearStop();
    node.set("j", "{'current_a':0.269}");
    assertThat(sim(2).get("goal_current")).isEqualTo(-100);
  }

  /** The figures of docs/mechanisms.md, in the wire's own time. */
  @ParameterizedTest
  @CsvSource({
    H54 + ", 0, 30",
    XM + ", 0, 30",
    H54 + ", 1, 40",
    XM + ", 1, 40",
    H54 + ", 16, 400",
    XM + ", 16, 400"
  })
  void theInstantWithoutTorqueIsShort(String model, int latencyMs, double mostMs) {
    startLifting(model);
    node.bus.adapter().setLatencyTimer(Duration.ofMillis(latencyMs));
    pass(5);
    node.bus.journal().clear();
    node.stopNow();
    List<Journal.Write> writes = node.bus.journal().writes();
    long on =
        writes.stream()
            .filter(write -> write.register().equals("torque_enable") && write.value() == 1)
            .findFirst()
            .orElseThrow()
            .nanos();
    double limpMs = (on - writes.get(0).nanos()) / 1e6;
    System.out.printf(
        "Hold: %s, latency timer %s ms: limp for %.1f ms, fell %.2f deg%n",
        model, latencyMs, limpMs, -sim(1).shaftDegrees());
    assertThat(limpMs).isBetween(1.0, mostMs);
  }
}
