package dev.tendon.itests.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.Load;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Gears, twin motors and holding at a stop, through the shipped node. */
class MechanismsIT extends TestbedFixture {
  @Test
  void gearedTwinsMoveAsOneAndStopWhenOneIsBlocked() {
    Axis joint = bed.plug(Testbed.PRO, "gear_ratio: 2", servo -> {});
    Axis twin = bed.plug(Testbed.PRO, "reverse: true, shadows: " + joint.name, servo -> {});
    Waits.eventually(() -> joint.set("'torque': true, 'position_deg': 10").ok());
    twin.awaitAt(-20);
    twin.awaitReading(10);
    twin.set("'position_deg': 0").refused("bad_request");

    Supplier<Message> move = joint.move(80, 8);
    joint.awaitPast(22);
    twin.servo.setBlocked(true);

    move.get().refused("servo_error");
    assertThat(joint.awaitRest() + twin.degrees()).as("the gap").isBetween(4.9, 8.0);
    assertThat(joint.servo.get("torque_enable")).isEqualTo(1);
    joint.set("'position_deg': 0").refused("not_ready");
  }

  @Test
  void aJointInCurrentModeHoldsItsLoadAtAStopAndTakesACurrentAgain() {
    Axis axis =
        bed.plug(
            Testbed.PRO,
            "mode: current, on_stop: hold",
            servo -> {
              servo.poke("operating_mode", 0);
              // It leans on a stop above it while it has current, and would fall without.
              servo.setLoad(Load.parse("mass_kg=1 lever_m=0.1 max_deg=0"));
              servo.setBlocked(true);
            });
    axis.set("'torque': true, 'current_a': 0.5").ok();
    Waits.until(() -> "a current", () -> axis.servo.get("goal_torque") > 0);
    axis.servo.setBlocked(false);

    bed.mqtt().request("stop", "{}").ok();

    assertThat(axis.awaitRest()).isCloseTo(0, within(20.0));
    assertThat(axis.servo.get("operating_mode")).isEqualTo(4);
    axis.awaitEvent("servo_held");
    bed.mqtt().request("clear_stop", "{}").ok();
    axis.set("'current_a': 0.5").ok();
    assertThat(axis.servo.get("operating_mode")).isZero();
    axis.awaitAt(0);
  }
}
