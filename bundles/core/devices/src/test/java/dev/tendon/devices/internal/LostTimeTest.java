package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.Following;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.SimBus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Old commands never run, and lost time is never made up. */
class LostTimeTest extends VirtualFixture {
  private static final double DEG_PER_PULSE = 360.0 / 501_923;

  @BeforeEach
  void startTwoJoints() {
    prepare("1-2=" + H54).start().set(1, "{'torque':true}");
    node.set(2, "{'torque':true}");
  }

  private double largestStepDeg(int id) {
    List<Long> goals = node.bus.journal().values(id, "goal_position");
    return IntStream.range(1, goals.size())
            .mapToLong(i -> Math.abs(goals.get(i) - goals.get(i - 1)))
            .max()
            .orElseThrow()
        * DEG_PER_PULSE;
  }

  private Following startMove() {
    Following move = follow(0, 160, 8, "main-1", "main-2");
    pass(3);
    return move;
  }

  @Test
  void aMoveTakesItsPlannedTime() {
    long start = time.nanos();
    await(startMove().done());
    assertThat((time.nanos() - start) / 1e9).isCloseTo(8, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pause", "late replies", "one servo silent"})
  void afterAShortGapAMoveGoesOnFromWhereItWas(String gap) {
    Following move = startMove();
    switch (gap) {
      case "pause" -> time.freeze(Duration.ofMillis(700));
      case "late replies" -> {
        node.bus.faults().setLateness(Duration.ofMillis(300));
        node.bus.faults().set(LineFault.LATE_REPLY, 1);
        pass(0.01);
        node.bus.faults().clear();
      }
      default -> {
        sim(2).setSilent(true);
        pass(0.3);
        assertThat(sim(1).shaftDegrees()).isCloseTo(sim(2).shaftDegrees(), within(1.0));
        sim(2).setSilent(false);
      }
    }
    await(move.done());
    pass(0.1);
    // 20 degrees a second, for at most 50 ms.
    assertThat(List.of(largestStepDeg(1), largestStepDeg(2))).allMatch(step -> step < 1);
    assertThat(sim(2).shaftDegrees()).isCloseTo(160, within(0.01));
  }

  @Test
  void afterALongPauseAMoveEndsWithTheCause() {
    Following move = startMove();
    time.freeze(Duration.ofSeconds(2));
    TendonException failure = failureOf(move.done());
    assertThat(failure.code()).isEqualTo(ErrorCode.TIMEOUT);
    assertThat(failure.getMessage()).contains("held up for 2 s");
    assertStands(1);
    assertThat(sim(1).shaftDegrees()).isCloseTo(60, within(0.5));
  }

  @Test
  void aGoalThatWaitedOutAPauseNeverRuns() {
    CompletableFuture<Void> goal = node.servo(1).command(Map.of("position_deg", 90));
    time.freeze(Duration.ofSeconds(3));
    assertThat(failureOf(goal).code()).isEqualTo(ErrorCode.EXPIRED);
    assertStands(1);
  }

  @Test
  void aCourseThatStartsElsewhereIsApproachedWithoutALeap() {
    node.set(1, "{'max_velocity_rpm':10}");
    await(follow(90, 90, 0.1, "main-1").done());
    // 60 degrees a second, for at most 50 ms.
    assertThat(largestStepDeg(1)).isLessThan(3);
    assertThat(sim(1).get("goal_position")).isEqualTo(125_481);
  }

  @Test
  void cancelledIsAnsweredOnlyOnceTheJointsStand() {
    node.set(1, "{'acceleration_raw':1}");
    Following move = startMove();
    move.cancel();
    assertThat(failureOf(move.done()).code()).isEqualTo(ErrorCode.CANCELLED);
    assertStands(1);
    assertThat(lastStopCause(2)).isEqualTo("owner_ended");
  }

  @Test
  void aCancelThatCannotReachAJointSaysSo() {
    Following move = startMove();
    sim(2).setSilent(true);
    move.cancel();
    TendonException failure = failureOf(move.done());
    assertThat(failure.code()).isEqualTo(ErrorCode.OFFLINE);
    assertThat(failure.getMessage()).contains("main-2", "cut the power");
  }

  @Test
  void aBusThatIsHeldUpHoldsUpTheJointsOnOtherBuses() {
    SimBus wrist = SimBus.inVirtualTime(time.clock);
    wrist.add(TestNode.CATALOG, "1=" + H54);
    wrist.setBaud(TestNode.BAUD);
    node.node.add(wrist.transport("tcp"));
    node.buses.add(new BusSettings("wrist", "tcp", "gateway", TestNode.BAUD, 0, 50));
    node.applySettings();
    node.awaitOnline(3).set("wrist-1", "{'torque':true}");
    Following move = follow(0, 100, 5, "main-1", "wrist-1");
    pass(2);
    wrist.servo(1).setSilent(true);
    pass(0.3);
    assertThat(sim(1).shaftDegrees()).isCloseTo(wrist.servo(1).shaftDegrees(), within(1.5));
    wrist.servo(1).setSilent(false);
    await(move.done());
    assertThat(wrist.servo(1).get("goal_position")).isEqualTo(sim(1).get("goal_position"));
  }
}
