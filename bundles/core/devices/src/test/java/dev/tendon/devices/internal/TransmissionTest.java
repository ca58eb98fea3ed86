package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.JointType;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.JointCommand;
import dev.tendon.api.control.Joints;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.safety.Owner;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Geared and linear joints, judged by the shaft. */
class TransmissionTest extends VirtualFixture {
  private void start(String model, String keys) {
    prepare("1=" + model).declare("servos: {j: {id: 1, " + keys + "}}").start();
  }

  private ServoState state() {
    return node.robot().servo("j").state().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {H54, P, XM})
  void aGearedJointIsCommandedLimitedAndReadInItsOwnDegrees(String model) {
    start(
        model,
        "gear_ratio: 2, reverse: true, offset_deg: 10, min_deg: -60, max_deg: 60, max_velocity_rpm: 5");
    Watch watch = watch(1);
    node.set("j", "{'torque':true,'position_deg':55}");
    pass(0.5);
    assertThat(state().velocityRpm()).isCloseTo(5, within(0.1));
    pass(2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(-90, within(0.1));
    assertThat(watch.fastestRpm).isBetween(9.8, 10.001);
    assertThat(state().positionDeg()).isCloseTo(55, within(0.05));
    assertThat(state().goal().value()).isCloseTo(55, within(0.05));
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("j", "{'position_deg':61}")))
        .contains("-60 to 60 deg");
  }

  @Test
  void aGearDividesTheTopSpeedAndTheRamp() {
    start(XM, "gear_ratio: 4");
    // An XM430-W350's velocity limit is 200 units of 0.229 rpm; a unit of ramp is 214.577 rev/min2.
    assertThat(node.robot().servo("j").topSpeedRpm()).isCloseTo(200 * 0.229 / 4, within(1e-9));
    node.set(
        "j", "{'mode':'velocity','torque':true,'velocity_rpm':5.725,'acceleration_rpm_s':8.94}");
    assertThat(sim(1).get("goal_velocity")).isEqualTo(100);
    assertThat(sim(1).get("profile_acceleration")).isEqualTo(10);
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("j", "{'velocity_rpm':12}")))
        .contains("11.45 rpm");
  }

  @Test
  void aLinearJointIsInMillimetres() {
    start(H54, "mm_per_rev: 80, offset_mm: 2, min_mm: 0, max_mm: 30, max_velocity_mm_s: 20");
    Watch watch = watch(1);
    node.set("j", "{'torque':true,'position_mm':22,'max_velocity_mm_s':8}");
    pass(1);
    assertThat(state().type()).isEqualTo(JointType.LINEAR);
    assertThat(state().velocityRpm()).isCloseTo(8, within(0.01));
    pass(2);
    assertThat(sim(1).shaftDegrees()).isCloseTo(90, within(0.01));
    assertThat(watch.fastestRpm).isCloseTo(6, within(0.01));
    assertThat(state().positionDeg()).isCloseTo(22, within(0.001));
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("j", "{'position_mm':31}")))
        .contains("0 to 30 mm");
    assertThat(
            node.refused(ErrorCode.OUT_OF_RANGE, () -> node.set("j", "{'max_velocity_mm_s':21}")))
        .contains("max_velocity_mm_s in tendon.yaml, 20 mm/s");
  }

  @ParameterizedTest
  @CsvSource({
    "mm_per_rev: 80, position_deg, position_mm",
    "mm_per_rev: 80, Position-Rad, position_mm",
    "mm_per_rev: 80, max_velocity_rad_s, max_velocity_mm_s",
    "mm_per_rev: 80, acceleration_rpm_s, acceleration_mm_s2",
    "gear_ratio: 2, position_mm, position_deg",
    "gear_ratio: 2, velocity_mm_s, velocity_rpm"
  })
  void aKeyInTheOtherKindOfUnitIsRefusedWithTheRightOne(String keys, String wrong, String right) {
    start(XM, keys);
    assertThat(
            node.refused(
                ErrorCode.BAD_REQUEST, () -> node.set("j", "{'torque':true,'" + wrong + "':1}")))
        .contains("give " + right);
  }

  @Test
  void pluginsSeeALinearJointInMetresAndCoursesInMillimetres() {
    start(H54, "mm_per_rev: 80, min_mm: -5, max_mm: 30, max_velocity_mm_s: 20");
    Joints joints = node.node.jointsFor(new Owner("test"));
    await(joints.command(Map.of("j", JointCommand.create().torque(true).linearPosition(0.01))));
    pass(1);
    Joint joint = joints.named("j");
    assertThat(joint.position()).isCloseTo(0.01, within(1e-6));
    assertThat(joint.minPosition()).isEqualTo(-0.005);
    assertThat(joint.maxVelocity()).isCloseTo(0.02, within(1e-12));
    assertThat(node.refused(ErrorCode.OUT_OF_RANGE, () -> follow(10, 20, 0.4, "j")))
        .contains("25 mm/s", "20 mm/s");
    await(follow(10, 20, 0.6, "j").done());
    pass(0.1);
    assertThat(sim(1).shaftDegrees()).isCloseTo(90, within(0.01));
  }

  @Test
  void aSlideThatRunsAsAWheelStopsAtItsLimit() {
    start(H54, "mm_per_rev: 10, min_mm: 0, max_mm: 15");
    node.set("j", "{'mode':'velocity','torque':true,'velocity_mm_s':4}");
    pass(6);
    assertThat(sim(1).shaftDegrees()).isBetween(540.0, 543.0);
    assertStands(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gear_ratio: 4, min_deg: -170, max_deg: 170", "gear_ratio: 4"})
  void aGearedJointThatLosesItsTurnsWaitsToBeHomed(String keys) {
    start(H54, keys);
    node.set("j", "{'mode':'extended_position','torque':true,'position_deg':100}");
    pass(4);
    sim(1).powerCycle();
    node.awaitEvent("servo_restarted");
    assertThat(
            node.refused(
                ErrorCode.NOT_READY, () -> node.set("j", "{'torque':true,'position_deg':100}")))
        .contains("home");

    restartServices(false);
    node.awaitOnline(1);
    node.refused(ErrorCode.NOT_READY, () -> node.set("j", "{'torque':true}"));
    // A turn of the servo is 90 degrees of the joint, so 55 is half way between two.
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.robot().servo("j").home(55));
    assertThat(node.robot().servo("j").home(85)).isCloseTo(100, within(0.01));
    node.set("j", "{'torque':true,'position_deg':0}");
    pass(4);
    assertThat(sim(1).shaftDegrees()).isCloseTo(0, within(0.01));
  }

  @Test
  void limitsWithinOneTurnOfTheServoSettleItByThemselves() {
    start(H54, "mm_per_rev: 80, min_mm: 0, max_mm: 60");
    node.set("j", "{'mode':'extended_position','torque':true,'position_mm':55}");
    pass(3);
    sim(1).powerCycle();
    node.awaitEvent("servo_restarted");
    node.set("j", "{'torque':true,'position_mm':20}");
    pass(3);
    assertThat(sim(1).shaftDegrees()).isCloseTo(90, within(0.01));
  }

  @Test
  void aGearedWheelWithNoLimitsTurnsAgainAfterAPowerCut() {
    start(H54, "gear_ratio: 3");
    node.set("j", "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    pass(3);
    sim(1).powerCycle();
    node.awaitEvent("servo_restarted");
    node.set("j", "{'torque':true,'velocity_rpm':5}");
    pass(0.5);
    assertThat(sim(1).shaftRpm()).isCloseTo(15, within(0.01));
  }

  @Test
  void savingAnotherGearEndsAMotionWithoutALeap() {
    start(H54, "gear_ratio: 1.5");
    node.set("j", "{'torque':true}");
    var motion = follow(0, 60, 4, "j");
    pass(2);
    node.declare("servos: {j: {id: 1, gear_ratio: 3}}");
    assertThat(failureOf(motion.done()).code()).isEqualTo(ErrorCode.CANCELLED);
    assertThat(sim(1).shaftDegrees()).isBetween(44.0, 46.0);
    assertStands(1);
  }
}
