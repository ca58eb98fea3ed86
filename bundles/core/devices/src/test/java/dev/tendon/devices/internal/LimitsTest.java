package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Safety;
import dev.tendon.simulator.SimServo;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits hold for what already moves, and under either profile. */
class LimitsTest extends VirtualFixture {
  @ParameterizedTest
  @ValueSource(strings = {"goal", "raw goal", "wheel", "current", "course"})
  void aSmallerAngleLimitTakesHoldAtOnce(String path) {
    SimServo servo = startOne(H54);
    switch (path) {
      case "goal" -> node.set(1, "{'torque':true,'position_deg':170,'max_velocity_rpm':5}");
      case "raw goal" ->
          node.robot()
              .write(
                  Map.of(
                      "main-1",
                      Map.of(
                          "torque_enable", 1L, "goal_position", 240_000L, "goal_velocity", 2500L)));
      case "wheel" -> node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':5}");
      case "current" -> node.set(1, "{'mode':'current','torque':true,'current_raw':90}");
      default -> {
        node.set(1, "{'torque':true}");
        follow(0, 170, 6, "main-1");
      }
    }
    pass(1);
    limit(-60, 60, NONE);
    pass(6);
    assertThat(servo.shaftDegrees()).isBetween(20.0, 60.5);
    assertThat(node.eventsOf("limit_reached")).hasSize(1);
    assertThat(lastStopCause(1)).isEqualTo("limit");
  }

  @Test
  void aSmallerLimitLeavesAloneWhatKeepsWithinItOrStands() {
    SimServo servo = startOne(H54);
    node.set(1, "{'torque':true,'position_deg':50,'max_velocity_rpm':5}");
    limit(-60, 60, 6);
    pass(3);
    limit(-10, 10, 1);
    assertStands(1);
    assertThat(servo.shaftDegrees()).isCloseTo(50, within(0.01));
    assertThat(node.servo(1).lastStop()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({H54 + ",0", P + ",0", XM + ",0", P + ",4", XM + ",4"})
  void aSmallerSpeedLimitSlowsAGoalThatIsUnderWay(String model, int driveMode) {
    SimServo servo = startOne(model);
    if (driveMode != 0) {
      node.write(1, "drive_mode", driveMode);
    }
    node.set(1, "{'torque':true,'position_deg':170,'max_velocity_rpm':10}");
    pass(1);
    limit(-NONE, NONE, 3);
    pass(0.02);
    Watch watch = watch(1);
    pass(8);
    assertThat(watch.fastestRpm).isBetween(2.5, 3.0);
    assertThat(servo.shaftDegrees()).isCloseTo(170, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'mode':'velocity','velocity_rpm':10",
        "'mode':'current','current_raw':300",
        "'mode':'pwm','pwm_raw':-300"
      })
  void aSmallerSpeedLimitStopsAWheel(String command) {
    startOne(XM);
    node.set(1, "{'torque':true," + command + "}");
    pass(1);
    limit(-NONE, NONE, 3);
    pass(0.03);
    assertStands(1);
    assertThat(node.awaitEvent("limit_reached").message()).contains("max_velocity_rpm");
  }

  @Test
  void aSmallerSpeedLimitEndsAMotion() {
    startOne(H54);
    node.set(1, "{'torque':true}");
    Following move = follow(0, 170, 4, "main-1");
    pass(1);
    limit(-NONE, NONE, 3);
    assertThat(failureOf(move.done()).code()).isEqualTo(ErrorCode.OUT_OF_RANGE);
    assertThat(sim(1).shaftDegrees()).isLessThan(44);
  }

  @Test
  void aWheelThatCoastsOnItsRampStopsAtTheLimit() {
    SimServo servo = startOne(H54);
    limit(-60, 60, NONE);
    node.set(1, "{'mode':'velocity','torque':true,'velocity_rpm':10}");
    pass(0.5);
    node.set(1, "{'velocity_rpm':0,'acceleration_rpm_s':2}");
    pass(6);
    assertThat(servo.shaftDegrees()).isBetween(60.0, 61.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'torque':true,'position_deg':170,'max_velocity_rpm':5}",
        "{'mode':'velocity','torque':true,'velocity_rpm':5}"
      })
  void aFirstHeartbeatStopsWhatMoves(String command) {
    startOne(H54);
    node.set(1, command);
    pass(1);
    node.safety = new Safety.State(false, true, "no beat yet");
    pass(0.03);
    assertStands(1);
    assertThat(lastStopCause(1)).isEqualTo("heartbeat");
  }

  @Test
  void linesThatMoveInTheFileChangeNothingAndANewZeroEndsAMotion() {
    startOne(H54);
    limit(-170, 170, NONE);
    node.set(1, "{'torque':true}");
    Following move = follow(0, 100, 4, "main-1");
    pass(1);
    node.joints.set(0, new JointSettings("main-1", "main", 1, false, 0, -170, 170, NONE, 17, 18));
    node.applySettings();
    await(move.done());

    Following back = follow(100, 0, 4, "main-1");
    pass(1);
    node.joints.set(0, joint("main-1", false, 40, -170, 170, NONE));
    node.applySettings();
    assertThat(failureOf(back.done()).code()).isEqualTo(ErrorCode.CANCELLED);
    assertThat(sim(1).shaftDegrees()).isCloseTo(75, within(0.5));
  }

  @ParameterizedTest
  @CsvSource({XM + ",set", XM + ",raw", XM + ",raw with a time", P + ",set", P + ",raw"})
  void aCapHoldsAfterTheProfileTurnsTimeBased(String model, String path) {
    SimServo servo = startOne(model);
    node.set(1, "{'max_velocity_rpm':5}");
    node.write(1, "drive_mode", 4);
    node.set(1, "{'torque':true,'acceleration_raw':300}");
    Watch watch = watch(1);
    long quarter = model.equals(XM) ? 3072 : 250_961;
    switch (path) {
      case "set" -> node.set(1, "{'position_deg':90}");
      case "raw" -> node.write(1, "goal_position", quarter);
      default ->
          node.robot()
              .write(Map.of("main-1", Map.of("goal_position", quarter, "profile_velocity", 100L)));
    }
    pass(4);
    assertThat(servo.shaftDegrees()).isCloseTo(90, within(0.1));
    node.set(1, "{'torque':false}");
    node.write(1, "drive_mode", 0);
    node.set(1, "{'torque':true,'position_deg':0,'acceleration_raw':0}");
    pass(4);
    assertThat(servo.shaftDegrees()).isCloseTo(0, within(0.1));
    // An X servo's nearest cap is 22 units of 0.229 rpm.
    assertThat(watch.fastestRpm).isBetween(4.5, 5.04);
  }

  @Test
  void aTimeBasedJointMovesWithinItsLimitHoweverFarAndOnEveryPath() {
    prepare("1=" + XM).bus.servo(1).poke("drive_mode", 4);
    node.start();
    limit(-NONE, NONE, 5);
    Watch watch = watch(1);
    node.set(1, "{'mode':'extended_position','torque':true,'position_deg':2000}");
    pass(1);
    node.set(1, "{'position_deg':-1500}");
    pass(56);
    assertThat(sim(1).shaftDegrees()).isCloseTo(-1500, within(0.1));
    await(follow(-1500, -1450, 2, "main-1").done());
    pass(0.1);
    assertThat(sim(1).shaftDegrees()).isCloseTo(-1450, within(0.1));
    assertThat(watch.fastestRpm).isBetween(4.5, 5.0);
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.write(1, "goal_position", 100_000));
  }

  @Test
  void aTimeThatIsSlowEnoughIsKept() {
    SimServo servo = startOne(XM);
    node.write(1, "drive_mode", 4);
    limit(-NONE, NONE, 10);
    node.set(1, "{'torque':true,'position_deg':30,'max_velocity_raw':2000}");
    assertThat(servo.get("profile_velocity")).isEqualTo(2000);
  }

  @ParameterizedTest
  @CsvSource({
    XM + ",20,0,set",
    XM + ",20,4,set",
    XM + ",20,0,raw",
    P + ",458,0,set",
    H54 + ",2300,0,set"
  })
  void aGoalWithNoCapKeepsToTheServosVelocityLimit(
      String model, long limit, int driveMode, String path) {
    SimServo servo = startOne(model);
    node.write(1, "velocity_limit", limit);
    if (driveMode != 0) {
      node.write(1, "drive_mode", driveMode);
    }
    node.set(1, "{'torque':true}");
    Watch watch = watch(1);
    if (path.equals("set")) {
      node.set(1, "{'position_deg':90}");
    } else {
      node.write(1, "goal_position", 3072);
    }
    pass(4);
    assertThat(watch.fastestRpm).isBetween(4.4, 4.6);
    assertThat(servo.shaftDegrees()).isCloseTo(90, within(0.1));
  }

  @Test
  void aLimitThatIsLiftedLeavesNoCapBehind() {
    startOne(XM);
    limit(-NONE, NONE, 3);
    node.set(1, "{'torque':true,'position_deg':5}");
    limit(-NONE, NONE, NONE);
    node.set(1, "{'position_deg':90}");
    assertThat(sim(1).get("profile_velocity")).isZero();
  }
}
