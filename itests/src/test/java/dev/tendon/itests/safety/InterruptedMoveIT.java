package dev.tendon.itests.safety;

import static dev.tendon.itests.safety.Testbed.PRO;
import static dev.tendon.itests.safety.Testbed.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertAll;

import dev.tendon.itests.harness.Jars;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.simulator.HardwareFault;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a move when the node, the line, the broker or the servo falters. */
class InterruptedMoveIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static Server broker;
  private static Testbed bed;

  @BeforeAll
  static void start() throws IOException {
    broker = rig.mosquitto();
    bed = new Testbed(rig, "--broker", broker.url());
  }

  @AfterEach
  void tidy() throws IOException {
    bed.tidy();
  }

  @Test
  void aLongPauseOfTheNodeEndsAMoveWithoutALeap() throws InterruptedException {
    Axis axis = bed.plug(X).torqueOn();
    Supplier<Message> answer = axis.move(170, 8);
    axis.awaitPast(15);

    freeze(bed.node.program(), 1500, () -> {});

    Message ended = answer.get();
    assertNoLeap(axis);
    assertThat(ended.refused("timeout")).contains("held up");
    axis.assertStays();
  }

  @Test
  void noGoalLeapsAheadOfAStopThatWaitedOutAPause() throws InterruptedException {
    Axis axis = bed.plug(X).torqueOn();
    Supplier<Message> answer = axis.move(170, 8);
    axis.awaitPast(15);

    freeze(bed.node.program(), 1500, () -> bed.mqtt().publish("request/stop", "{}"));

    Message ended = answer.get();
    assertNoLeap(axis);
    assertThat(ended.string("error/code")).as(ended.text()).isIn("stopped", "timeout");
    axis.assertStays();
  }

  @ParameterizedTest
  @ValueSource(strings = {"line", "node"})
  void afterAShortGapAMoveGoesOnFromWhereItWas(String stalled) throws InterruptedException {
    Axis axis = bed.plug(X).torqueOn();
    Supplier<Message> answer = axis.move(150, 3);
    axis.awaitPast(40);

    if (stalled.equals("line")) {
      bed.stallReplies(Duration.ofMillis(300));
    } else {
      freeze(bed.node.program(), 300, () -> {});
    }

    Message ended = answer.get();
    assertNoLeap(axis);
    ended.ok();
    assertThat(axis.degrees()).isCloseTo(150, within(1.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"broker stalls", "bridge is swapped"})
  void aMoveAndARecordingThatAreAnsweredCancelledHaveEnded(String loss) throws Exception {
    Axis axis = bed.plug(PRO).torqueOn();
    Supplier<Message> recorded =
        bed.begin(
            "record", "\"name\": \"%s\", \"servos\": [\"%s\"]".formatted(axis.name, axis.name));
    Supplier<Message> moved = axis.move(170, 20);
    axis.awaitPast(0.3);

    if (loss.equals("broker stalls")) {
      freeze(broker.program(), 3300, () -> {});
    } else {
      bed.node.save("deploy/mqtt.jar", Jars.shipped("mqtt"));
    }

    moved.get().refused("cancelled");
    recorded.get().refused("cancelled");
    assertAll(
        axis::assertStays,
        () ->
            assertThat(bed.node.home().resolve("data/recordings/" + axis.name + ".json"))
                .content()
                .contains("samples"));
    assertThat(axis.degrees()).isLessThan(160);
    assertThat(axis.servo.get("torque_enable")).isEqualTo(1);
    bed.awaitAnswering();
  }

  @Test
  void aCommentAddedToTheSettingsLeavesAMoveAlone() {
    Axis axis = bed.plug(PRO).torqueOn();
    Supplier<Message> answer = axis.move(60, 2.5);
    axis.awaitPast(0.1);

    bed.node.yaml("# The arm on the left.\n" + bed.yaml());

    answer.get().ok();
    assertThat(axis.degrees()).isCloseTo(60, within(1.0));
  }

  @Test
  void anOverloadAtWhichTheServoKeepsItsTorqueOnlyWarns() {
    Axis axis =
        bed.plug(X, "", servo -> servo.poke("shutdown", 52 & ~HardwareFault.OVERLOAD.mask()))
            .torqueOn();
    Supplier<Message> answer = axis.move(60, 2);
    axis.awaitPast(1);

    axis.servo.raise(HardwareFault.OVERLOAD);

    answer.get().ok();
    assertThat(axis.degrees()).isCloseTo(60, within(1.0));
    assertThat(axis.awaitEvent("hardware_error").string("message")).contains("overload");
  }

  @ParameterizedTest
  @ValueSource(strings = {PRO, X})
  void aPowerCutEndsAMoveAsARestart(String model) {
    Axis axis = bed.plug(model).torqueOn();
    Supplier<Message> answer = axis.move(170, 6);
    axis.awaitPast(1);

    axis.servo.powerCycle();

    assertThat(answer.get().refused("servo_error")).contains("restarted");
    assertThat(axis.servo.get("torque_enable")).isZero();
  }

  @Test
  void aPowerCutIsNoticedWhileAVoltageFlagStands() {
    // An X servo's factory mask, 52, leaves torque on at this fault. Its lower limit is 9.5 V.
    Axis axis = bed.plug(X).torqueOn();
    axis.servo.setVoltage(9);
    axis.awaitEvent("hardware_error");
    assertThat(axis.servo.get("torque_enable")).isEqualTo(1);

    axis.servo.powerCycle();

    assertThat(axis.servo.get("hardware_error_status")).isEqualTo(HardwareFault.VOLTAGE.mask());
    axis.awaitEvent("servo_restarted");
  }

  /** Making up for the shortest of these gaps would be a step of over 25 degrees. */
  private static void assertNoLeap(Axis axis) {
    assertThat(axis.track.longestStep())
        .as("the longest step between goals")
        .isPositive()
        .isLessThan(15);
  }

  private static void freeze(Program program, long millis, Runnable meanwhile)
      throws InterruptedException {
    program.signal("STOP");
    try {
      meanwhile.run();
      Thread.sleep(millis);
    } finally {
      program.signal("CONT");
    }
  }
}
