package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.Following;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimListener;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two motors on one axis. The simulated shafts are not coupled, so any fight shows as a gap. */
class ShadowTest extends VirtualFixture {
  private double widestGap;

  private void start(String model, String twinModel, String jointKeys) {
    prepare("1=" + model + ",2=" + twinModel)
        .declare("servos: {j: {id: 1" + jointKeys + "}, twin: {id: 2, shadows: j, reverse: true}}")
        .start();
    node.bus.addListener(
        new SimListener() {
          @Override
          public void received(Journal.Packet packet) {
            widestGap =
                Math.max(widestGap, Math.abs(sim(1).shaftDegrees() + sim(2).shaftDegrees()));
          }
        });
  }

  private void start() {
    start(H54, H54, "");
  }

  /** The moments at which a servo took a register. A group write gives all its servos one. */
  private List<Long> moments(int id, String register) {
    return node.bus.journal().writes().stream()
        .filter(write -> write.id() == id && write.register().equals(register))
        .map(Journal.Write::nanos)
        .toList();
  }

  private void assertSamePackets(String register) {
    assertThat(moments(2, register)).isNotEmpty().isEqualTo(moments(1, register));
  }

  @Test
  void aShadowGetsTorqueAndGoalsInTheSamePacketWithItsOwnDirectionAndZero() {
    prepare("1-2=" + H54)
        .declare("servos: {j: {id: 1}, twin: {id: 2, shadows: j, reverse: true, offset_deg: 20}}");
    sim(2).turnByHand(20);
    node.start().set("j", "{'torque':true,'position_deg':50,'max_velocity_rpm':10}");
    pass(2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(50, within(0.01));
    assertThat(sim(2).shaftDegrees()).isCloseTo(-30, within(0.01));
    assertThat(node.robot().servo("twin").state().orElseThrow().positionDeg())
        .isCloseTo(50, within(0.01));
    node.set("j", "{'torque':false}");
    Stream.of("torque_enable", "goal_position", "goal_velocity").forEach(this::assertSamePackets);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'torque':true,'position_deg':120}",
        "{'torque':true,'position_raw':100000,'max_velocity_raw':5000,'acceleration_raw':2}",
        "{'mode':'velocity','torque':true,'velocity_raw':-5000}",
        "{'mode':'velocity','torque':true,'velocity_rpm':8,'acceleration_rpm_s':20}"
      })
  void twinsOfDifferentModelsMoveAlike(String command) {
    start(H54, P, "");
    node.set("j", command);
    pass(4);
    assertThat(Math.abs(sim(1).shaftDegrees())).isGreaterThan(70);
    assertThat(widestGap).isLessThan(0.5);
  }

  @Test
  void aRampThatOnlyOneHasIsSharedAtTorqueOn() {
    start(H54, H54, ", registers: {goal_acceleration: 2}");
    node.set("j", "{'torque':true,'position_deg':90}");
    pass(5);
    assertThat(sim(2).shaftDegrees()).isCloseTo(-90, within(0.01));
    assertThat(widestGap).isLessThan(0.01);
  }

  @Test
  void aMotionAndAControllerDriveBoth() {
    start(H54, H54, ", gear_ratio: 2, min_deg: -40, max_deg: 40");
    node.set("j", "{'torque':true}");
    await(follow(0, 30, 2, "j").done());
    pass(0.1);
    assertThat(sim(2).shaftDegrees()).isCloseTo(-60, within(0.01));
    new Steady("j", Quantity.POSITION, -2).startOn(node);
    pass(2);
    assertThat(sim(2).shaftDegrees()).isCloseTo(80, within(0.01));
    assertThat(node.robot().servo("twin").state().orElseThrow().owner()).isEqualTo("steady");
    assertThat(node.eventsOf("controller_saturated")).hasSize(1);
    assertThat(widestGap).isLessThan(0.01);
    assertSamePackets("goal_position");
  }

  @Test
  void theServoLimitsOfEitherHoldForTheJoint() {
    start();
    node.robot().write(Map.of("twin", Map.of("min_position_limit", -41_827L)));
    node.set("j", "{'torque':true}");
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("j", "{'position_deg':40}"));
    node.refused(ErrorCode.OUT_OF_RANGE, () -> follow(0, 40, 2, "j"));
    new Steady("j", Quantity.POSITION, 1).startOn(node);
    pass(2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(30, within(0.01));
  }

  @Test
  void aShadowRefusesEverythingOfItsOwnThatDrives() {
    start();
    node.set("j", "{'torque':true}");
    for (String command :
        List.of(
            "{'position_deg':5}",
            "{'torque':false}",
            "{'torque':true}",
            "{'max_velocity_rpm':1}",
            "{'mode':'velocity'}")) {
      assertThat(node.refused(ErrorCode.BAD_REQUEST, () -> node.set("twin", command)))
          .contains("send this to j");
    }
    node.refused(ErrorCode.BAD_REQUEST, () -> follow(0, 5, 1, "twin"));
    node.refused(
        ErrorCode.BAD_REQUEST, () -> new Steady("twin", Quantity.POSITION, 0).startOn(node));
    node.refused(
        ErrorCode.BAD_REQUEST,
        () -> node.robot().write(Map.of("twin", Map.of("torque_enable", 0L))));
    node.refused(
        ErrorCode.BAD_REQUEST, () -> node.robot().servo("twin").writeBytes(562, new byte[] {0}));
    for (String servo : List.of("j", "twin")) {
      node.refused(
          ErrorCode.BAD_REQUEST,
          () -> node.robot().write(Map.of(servo, Map.of("goal_position", 9000L))));
      node.refused(
          ErrorCode.BAD_REQUEST,
          () -> node.robot().write(Map.of(servo, Map.of("goal_acceleration", 1L))));
    }
    node.set("twin", "{'led':true}");
    assertThat(List.of(sim(1).get("led_red"), sim(2).get("led_red"))).containsExactly(0L, 255L);
  }

  @Test
  void rawTorqueReachesBothButNotThroughAWindow() {
    start();
    node.robot().write(Map.of("j", Map.of("indirect_address_1", 562L)));
    node.refused(
        ErrorCode.BAD_REQUEST, () -> node.robot().servo("j").writeBytes(634, new byte[] {1}));
    node.robot().write(Map.of("j", Map.of("Torque Enable", 1L)));
    node.robot().servo("j").writeBytes(562, new byte[] {0});
    assertThat(node.bus.journal().values(2, "torque_enable")).containsExactly(1L, 0L);
    assertSamePackets("torque_enable");
  }

  static Stream<Arguments> failures() {
    return Stream.of("goal", "wheel", "motion", "controller")
        .flatMap(
            drive ->
                Stream.of("silent", "overload", "masked", "power", "blocked")
                    .flatMap(
                        failure -> Stream.of(1, 2).map(id -> Arguments.of(drive, failure, id))));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void whenOneTwinFailsTheOtherStops(String drive, String failure, int failing) {
    start();
    sim(failing).poke("shutdown", failure.equals("masked") ? 0 : 0x20);
    boolean wheel = drive.equals("wheel") || drive.equals("controller");
    node.set("j", wheel ? "{'mode':'velocity','torque':true}" : "{'torque':true}");
    switch (drive) {
      case "goal" -> node.set("j", "{'position_deg':170,'max_velocity_rpm':5}");
      case "wheel" -> node.set("j", "{'velocity_rpm':5}");
      case "motion" -> follow(0, 170, 170 / 30.0, "j");
      default -> new Steady("j", Quantity.VELOCITY, Math.PI / 6).startOn(node);
    }
    pass(1);
    switch (failure) {
      case "silent" -> sim(failing).setSilent(true);
      case "overload", "masked" -> sim(failing).raise(HardwareFault.OVERLOAD);
      case "power" -> sim(failing).powerCycle();
      default -> sim(failing).setBlocked(true);
    }
    pass(2);
    int other = 3 - failing;
    // It was at 30 degrees, and goes 30 a second. A lag is allowed 5.
    assertThat(Math.abs(sim(other).shaftDegrees())).isBetween(29.0, 37.0);
    assertThat(sim(other).get("torque_enable")).isEqualTo(1);
    assertStands(other);
    assertThat(node.robot().servo(other == 1 ? "j" : "twin").lastStop()).isPresent();
  }

  @Test
  void aLagIsNamedAndKeepsTheJointFromMovingUntilItIsMended() {
    start();
    node.set("j", "{'torque':true}");
    Following motion = follow(0, 90, 3, "j");
    pass(1);
    sim(2).setBlocked(true);
    assertThat(failureOf(motion.done())).hasMessageContaining("over 5 deg apart");
    assertThat(node.robot().servo("j").lastStop().orElseThrow().cause()).isEqualTo("twin");
    assertThat(node.robot().servo("j").whyNotReady()).isPresent();
    node.refused(ErrorCode.NOT_READY, () -> node.set("j", "{'position_deg':0}"));
    node.set("j", "{'torque':false}");
    sim(2).setBlocked(false);
    sim(2).turnByHand(-sim(1).shaftDegrees() - sim(2).shaftDegrees());
    node.set("j", "{'torque':true}");
    assertThat(node.robot().servo("j").whyNotReady()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"'offset_deg: 8', false", "'offset_deg: 8, max_lag_deg: 9', true"})
  void twinsThatDisagreeGetNoTorque(String keys, boolean ready) {
    prepare("1-2=" + XM)
        .declare("servos: {j: {id: 1}, twin: {id: 2, shadows: j, " + keys + "}}")
        .start();
    if (ready) {
      node.set("j", "{'torque':true}");
    } else {
      assertThat(node.refused(ErrorCode.NOT_READY, () -> node.set("j", "{'torque':true}")))
          .contains("j is at 0 deg", "twin at 8 deg", "offset_deg");
      node.refused(
          ErrorCode.NOT_READY, () -> node.robot().write(Map.of("j", Map.of("torque_enable", 1L))));
    }
    assertThat(sim(2).get("torque_enable")).isEqualTo(ready ? 1 : 0);
  }

  @Test
  void wheelsNeedNotAgreeOnWhereTheyAre() {
    start(XM, XM, "");
    sim(2).turnByHand(100);
    node.set("j", "{'mode':'velocity','torque':true,'velocity_rpm':40}");
    pass(20);
    assertThat(sim(2).shaftRpm()).isCloseTo(-40, within(0.2));
  }

  @Test
  void aJointWhoseTwinIsMissingDoesNotMoveButCanBeSwitchedOff() {
    startOne(H54);
    node.set(1, "{'torque':true,'position_deg':170,'max_velocity_rpm':5}");
    pass(1);
    node.declare("servos: {j: {id: 1}, twin: {id: 2, shadows: j}}");
    pass(0.1);
    assertStands(1);
    assertThat(node.robot().servo("j").whyNotReady().orElseThrow())
        .contains("twin has not been found");
    node.refused(ErrorCode.OFFLINE, () -> node.set("j", "{'position_deg':0}"));
    node.refused(ErrorCode.NOT_READY, () -> follow(30, 0, 2, "j"));
    assertThat(failureOf(node.robot().command(Map.of("j", Map.of("torque", false)))))
        .hasMessageContaining("twin");
    assertThat(sim(1).get("torque_enable")).isZero();
  }

  @Test
  void aStopOfOneJointBrakesBothMotorsAndLeavesOtherJointsAndMotions() {
    prepare("1-4=" + H54).declare("servos: {j: {id: 1}, twin: {id: 2, shadows: j}}").start();
    for (String wheel : List.of("j", "main-3")) {
      node.set(wheel, "{'mode':'velocity','torque':true,'velocity_rpm':5,'acceleration_rpm_s':2}");
    }
    node.set(4, "{'torque':true}");
    follow(0, 90, 9, "main-4");
    pass(3);
    await(node.robot().stopJoint("j", "the test"));
    await(node.robot().stopJoint("main-4", "the test"));
    assertThat(node.bus.servos())
        .extracting(servo -> servo.shaftRpm() > 0)
        .startsWith(false, false, true);
    assertThat(node.servo(4).state().orElseThrow().owner()).isEqualTo("motion");
    assertThat(node.robot().servo("twin").lastStop().orElseThrow().cause())
        .isEqualTo("owner_ended");
    assertThat(node.state().stopped()).isFalse();
  }

  @Test
  void homingAJointHomesItsShadow() {
    start(H54, H54, ", min_deg: -500, max_deg: 500");
    node.set("j", "{'mode':'extended_position','torque':true,'position_deg':400}");
    pass(4);
    sim(1).powerCycle();
    sim(2).powerCycle();
    pass(1);
    node.refused(ErrorCode.NOT_READY, () -> node.set("j", "{'torque':true}"));
    node.robot().servo("j").home(390);
    node.set("j", "{'torque':true,'position_deg':0}");
    pass(4);
    assertThat(sim(2).shaftDegrees()).isCloseTo(0, within(0.01));
    assertThat(widestGap).isLessThan(0.01);
  }

  @Test
  void aSwapLeavesAMoveOfBothToFinish() {
    start();
    node.set("j", "{'torque':true,'position_deg':90,'max_velocity_rpm':5}");
    pass(1);
    restartServices(true);
    pass(3);
    assertThat(sim(2).shaftDegrees()).isCloseTo(-90, within(0.01));
    assertThat(widestGap).isLessThan(0.01);
  }
}
