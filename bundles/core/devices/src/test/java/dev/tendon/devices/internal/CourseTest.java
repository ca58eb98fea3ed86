package dev.tendon.devices.internal;

import static dev.tendon.devices.internal.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.async.Futures;
import dev.tendon.simulator.HardwareFault;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CourseTest extends NodeFixture {
  private record Ramp(List<String> servos, double degrees, double durationSeconds)
      implements Course {
    @Override
    public double positionDeg(int joint, double seconds) {
      return degrees * seconds / durationSeconds;
    }
  }

  private static final List<String> BOTH = List.of("main-1", "main-2");

  @BeforeEach
  void startTwoJoints() {
    prepare("1=" + H54 + ",2=" + P).start().set(1, "{'torque':true}");
    node.set(2, "{'torque':true}");
    node.bus.journal().clear();
  }

  @Test
  void feedsEachJointUpToItsLastGoal() {
    Following following = node.robot().follow(new Ramp(BOTH, 9, 0.3));
    following.finish();
    following.done().join();
    eventually(
        () ->
            assertThat(node.bus.journal().values(1, "goal_position")).isSorted().endsWith(12548L));
    eventually(() -> assertThat(sim(2).get("goal_position")).isEqualTo(25096));
  }

  @Test
  void isCheckedWholeBeforeAnythingMoves() {
    node.refused(ErrorCode.OUT_OF_RANGE, () -> node.robot().follow(new Ramp(BOTH, 181, 60)));
    assertThat(
            node.refused(
                ErrorCode.OUT_OF_RANGE, () -> node.robot().follow(new Ramp(BOTH, 90, 0.5))))
        .contains("main-2", "29 rpm");
    sim(2).powerCycle();
    node.refused(ErrorCode.TORQUE_OFF, () -> node.robot().follow(new Ramp(BOTH, 9, 1)));
  }

  @ParameterizedTest
  @CsvSource({
    "cancel,CANCELLED",
    "stop,STOPPED",
    "goal,SUPERSEDED",
    "raw,SUPERSEDED",
    "course,SUPERSEDED",
    "fault,SERVO_ERROR",
    "silence,OFFLINE",
    "limp,TORQUE_OFF",
    "swap,STOPPED"
  })
  void whateverEndsOneJointStopsTheOther(String cause, ErrorCode code) {
    Following following = node.robot().follow(new Ramp(BOTH, 170, 60));
    eventually(() -> assertThat(sim(1).get("goal_position")).isPositive());
    switch (cause) {
      case "cancel" -> following.cancel();
      case "stop" -> node.stopNow();
      case "goal" -> node.set(2, "{'position_deg':0}");
      case "raw" -> node.write(2, "goal_position", 0);
      case "course" -> node.robot().follow(new Ramp(List.of("main-2"), 1, 1));
      case "fault" -> sim(2).raise(HardwareFault.OVERLOAD);
      case "silence" -> sim(2).setSilent(true);
      case "limp" -> node.set(2, "{'torque':false}");
      default -> node.node.remove(node.protocol, false);
    }
    assertThat(following.done().handle((ok, failure) -> Futures.failure(failure).code()).join())
        .isEqualTo(code);
    if (cause.equals("swap")) {
      node.node.add("2", node.protocol);
    }
    node.awaitCycles(5);
    long goal = sim(1).get("goal_position");
    node.awaitCycles(10);
    assertThat(List.of(sim(1).get("goal_position"), sim(1).get("torque_enable")))
        .containsExactly(goal, 1L);
  }

  @Test
  void aTapSeesBothDirectionsUntilItIsClosed() throws Exception {
    List<Boolean> directions = new CopyOnWriteArrayList<>();
    AutoCloseable tap = node.main().tap((sent, bytes, offset, length) -> directions.add(sent));
    eventually(() -> assertThat(directions).contains(true, false));
    tap.close();
    node.awaitCycles(2);
    directions.clear();
    node.awaitCycles(2);
    assertThat(directions).isEmpty();
  }
}
