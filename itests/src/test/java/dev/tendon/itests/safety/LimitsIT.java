package dev.tendon.itests.safety;

import static dev.tendon.itests.safety.Testbed.P;
import static dev.tendon.itests.safety.Testbed.PRO;
import static dev.tendon.itests.safety.Testbed.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Waits;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits and caps hold for what already moves, and under every profile. */
class LimitsIT extends TestbedFixture {
  @Test
  void aSmallerPositionLimitStopsAGoalBeyondIt() {
    Axis axis = bed.plug(PRO);
    axis.set("'torque': true, 'max_velocity_rpm': 2, 'position_deg': 170").ok();
    axis.awaitTurning();

    bed.configure(axis, "max_deg: 120");

    assertThat(axis.awaitRest()).isLessThan(120);
    assertThat(axis.servo.get("torque_enable")).isEqualTo(1);
  }

  @Test
  void aSmallerPositionLimitEndsAMoveAtThatLimitAtTheLatest() {
    Axis axis = bed.plug(PRO).torqueOn();
    Supplier<Message> answer = axis.move(170, 8);
    axis.awaitPast(0.1);

    bed.configure(axis, "max_deg: 40");
    double bound = Math.max(40, axis.degrees());

    answer.get().refused("out_of_range");
    axis.assertStays();
    assertThat(axis.track.farthest()).isLessThan(bound + 5);
  }

  @Test
  void aSmallerSpeedLimitSlowsAGoal() {
    Axis axis = bed.plug(X);
    axis.set(
            "'mode': 'extended_position', 'torque': true, 'max_velocity_rpm': 20, 'position_deg': 7200")
        .ok();
    axis.awaitTurning();

    bed.configure(axis, "max_velocity_rpm: 5");

    Waits.eventually(() -> assertThat(axis.servo.shaftRpm()).isBetween(4.5, 5.0));
  }

  @Test
  void aSmallerSpeedLimitStopsAFasterWheel() {
    Axis wheel = bed.plug(PRO).spin(20);

    bed.configure(wheel, "max_velocity_rpm: 5");

    wheel.awaitStanding();
  }

  @Test
  void aSmallerSpeedLimitEndsAFasterMove() {
    Axis axis = bed.plug(PRO).torqueOn();
    // It peaks at 6.6 rpm.
    Supplier<Message> answer = axis.move(170, 8);
    axis.awaitPast(0.1);

    bed.configure(axis, "max_velocity_rpm: 1");

    answer.get().refused("out_of_range");
    axis.assertStays();
  }

  @Test
  void aFirstHeartbeatSettingStopsWhatMoves() {
    List<Axis> axes = bed.plugAll(PRO, PRO);
    Axis wheel = axes.get(0).spin(10);
    Axis joint = axes.get(1);
    joint.set("'torque': true, 'max_velocity_rpm': 2, 'position_deg': 170").ok();
    joint.awaitTurning();

    bed.configure("safety: {heartbeat_ms: 500}");

    assertAll(() -> assertThat(joint.awaitRest()).isLessThan(160), wheel::awaitStanding);
  }

  @ParameterizedTest
  @ValueSource(strings = {P, X})
  void aCapStillHoldsAfterAChangeToTheTimeBasedProfile(String model) {
    Axis axis = bed.plug(model);
    axis.set("'max_velocity_rpm': 5").ok();

    axis.write("drive_mode", 4).ok();

    axis.set("'torque': true, 'position_deg': 25").ok();
    assertArrivesWithin(axis, 25, 5);
  }

  @Test
  void aTimeBasedServoMovesWithinItsJointsSpeedLimit() {
    Axis axis = bed.plug(X, "max_velocity_rpm: 10", servo -> servo.poke("drive_mode", 4));

    axis.set("'torque': true, 'position_deg': 30").ok();

    assertArrivesWithin(axis, 30, 10);
  }

  @Test
  void aTimeBasedServoMovesWithinACommandsCap() {
    Axis axis = bed.plug(X, "", servo -> servo.poke("drive_mode", 4));

    axis.set("'torque': true, 'max_velocity_rpm': 10, 'position_deg': 10").ok();
    assertArrivesWithin(axis, 10, 10);

    // The time that suited the short way would be too little for this one.
    axis.set("'position_deg': -30").ok();
    assertArrivesWithin(axis, -30, 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"command", "raw write"})
  void aGoalWithNoCapKeepsToAnXServosVelocityLimit(String path) {
    Axis axis = bed.plug(X, "", servo -> servo.poke("velocity_limit", 20)).torqueOn();

    (path.equals("command")
            ? axis.set("'position_deg': 22.5")
            : axis.write("goal_position", 2048 + 256))
        .ok();

    assertArrivesWithin(axis, 22.5, 20 * 0.229);
  }

  private static void assertArrivesWithin(Axis axis, double degrees, double rpm) {
    axis.awaitAt(degrees);
    assertThat(axis.track.topRpm()).as("the top speed of %s", axis).isBetween(rpm / 2, rpm * 1.01);
  }
}
