package dev.tendon.itests.safety;

import static dev.tendon.itests.safety.Testbed.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A joint whose turn is unknown, or whose commands another servo would obey, does not move. */
class ReadinessIT extends TestbedFixture {
  @Test
  void aJointThatPowersUpATurnOffIsNotReadyInPositionMode() {
    Axis axis = plugHalfTurnJoint(servo -> {});
    axis.awaitReading(330);

    Message answer = axis.set("'torque': true, 'position_deg': 0");

    axis.awaitRest();
    assertThat(axis.track.span()).as("its travel").isZero();
    answer.refused("not_ready");
    assertThat(axis.servo.get("torque_enable")).isZero();

    // Ten degrees past a limit is no lost turn, so from there it may come back.
    axis.servo.turnByHand(-230);
    axis.awaitReading(100);
    Waits.eventually(() -> axis.set("'torque': true, 'position_deg': 80").ok());
    axis.awaitAt(-100);
  }

  @Test
  void theLimitsSettleTheTurnInAMultiTurnMode() {
    Axis axis = plugHalfTurnJoint(servo -> servo.poke("operating_mode", 4));

    axis.set("'torque': true, 'position_deg': 0").ok();

    axis.awaitReading(0);
    assertThat(axis.awaitRest() - 150).as("its travel").isCloseTo(30, within(0.2));
    assertThat(axis.track.span()).isLessThan(31);
  }

  @Test
  void aMultiTurnJointThatLostPowerIsNotReadyUntilItIsHomed() {
    Axis axis = plugJointAndCutItsPowerAt400Degrees();

    assertTheSameGoalIsRefused(axis);
    axis.set("'torque': true").refused("not_ready");
    axis.write("torque_enable", 1).refused("not_ready");
    assertThat(listed(axis, "ready")).isEqualTo(false);
    assertThat(listed(axis, "reason")).asString().contains("home");

    bed.mqtt()
        .request("home", "{\"servo\": \"%s\", \"position_deg\": 380}".formatted(axis.name))
        .ok();

    axis.awaitReading(400);
    assertThat(listed(axis, "ready")).isEqualTo(true);
    assertThat(axis.track.span()).isZero();
    axis.set("'torque': true, 'position_deg': 410").ok();
    axis.awaitAt(410);
    assertThat(axis.track.span()).isLessThan(11);
  }

  @Test
  void aLostTurnIsRememberedAcrossASwapAndARestart() throws IOException {
    Axis axis = plugJointAndCutItsPowerAt400Degrees();

    bed.deploy("devices.jar", Jars.shipped("devices"));
    Waits.eventually(() -> axis.write("led", 1).ok());
    assertTheSameGoalIsRefused(axis);

    bed.start();
    assertTheSameGoalIsRefused(axis);
  }

  @Test
  void aServoWhoseIdIsAnothersSecondaryIdIsNotReady() {
    Axis named = bed.plug(X);
    Axis listener =
        bed.plug(X, "min_deg: -10, max_deg: 10", servo -> servo.poke("secondary_id", named.id));

    Message answer = named.set("'torque': true, 'position_deg': 45");

    listener.awaitRest();
    assertThat(listener.track.span()).as("the travel of the other servo").isZero();
    assertThat(listener.servo.get("torque_enable")).isZero();
    assertThat(answer.refused("not_ready")).contains(listener.name, "secondary_id", "255");
    named.awaitEvent("servo_not_ready");
    named.write("torque_enable", 1).refused("not_ready");

    listener.write("secondary_id", 255).ok();
    Waits.eventually(() -> named.set("'torque': true, 'position_deg': 45").ok());
    named.awaitAt(45);
    assertThat(listener.track.span()).isZero();
  }

  /** The joint is at -30 degrees, which the servo counts as 150, so that it reads 330. */
  private static Axis plugHalfTurnJoint(Consumer<SimServo> prepare) {
    return bed.plug(
        X,
        "offset_deg: 180, min_deg: -90, max_deg: 90",
        prepare.andThen(servo -> servo.turnByHand(150)));
  }

  private static Axis plugJointAndCutItsPowerAt400Degrees() {
    // After the cut it reads 40 degrees, which the limits allow as well.
    Axis axis =
        bed.plug(X, "min_deg: -420, max_deg: 420", servo -> servo.poke("operating_mode", 4));
    axis.set("'torque': true, 'position_deg': 400").ok();
    axis.awaitReading(400);
    axis.awaitStanding();
    axis.servo.powerCycle();
    axis.awaitEvent("servo_restarted");
    axis.track.reset();
    return axis;
  }

  private static void assertTheSameGoalIsRefused(Axis axis) {
    Message answer = axis.set("'torque': true, 'position_deg': 400");
    assertThat(axis.awaitRest()).as("the shaft's angle").isCloseTo(400, within(0.2));
    assertThat(answer.refused("not_ready")).contains("home");
  }

  private static @Nullable Object listed(Axis axis, String key) {
    // The list is in order of ID, and the IDs count from 1.
    Message servos = bed.mqtt().await("servos");
    assertThat(servos.at((axis.id - 1) + "/name")).isEqualTo(axis.name);
    return servos.at((axis.id - 1) + "/" + key);
  }
}
