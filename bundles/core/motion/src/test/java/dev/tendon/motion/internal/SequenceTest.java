package dev.tendon.motion.internal;

import static dev.tendon.motion.internal.SequenceFixture.data;
import static dev.tendon.motion.internal.SequenceFixture.failure;
import static dev.tendon.motion.internal.SimulatedRobot.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.motion.JointPath;
import dev.tendon.motion.internal.request.OfferedPlanner;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.Load;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Sequences on the real device services, judged by the simulated shafts. */
@Execution(ExecutionMode.CONCURRENT)
class SequenceTest {
  private static final String TURN = "{'set': {'wheel': {'velocity_rpm': 20}}}, ";
  private static final String LONG_WAIT = "{'wait_s': 600}, ";
  // What must never run.
  private static final String LAST = "{'pose': {'a': 0, 'b': 60}}";
  // The goal of an XM430 at 0 degrees.
  private static final long CENTRE = 2048;

  private SequenceFixture rig;

  @BeforeEach
  void start(@TempDir Path home) {
    rig = new SequenceFixture(home);
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  private double degrees(String servo) {
    return rig.shaft(servo).shaftDegrees();
  }

  @Test
  void stepsRunInTurnForEachRoundAndEachPlanStartsWhereTheLastEnded() {
    String steps =
        "{'by_deg': 6, 'duration_s': 0.2}, {'wait_s': 0.3}, {'set': {'b': {'position_deg': 20}}}, {'pose': {'b': -5}, 'duration_s': 0.4}";

    assertThat(data(rig.run(steps, "'repeat': 2"))).contains("'rounds':2", "'a':{'position_deg':1");
    assertThat(degrees("a")).isCloseTo(12, within(0.2));
    assertThat(degrees("b")).isCloseTo(-5, within(0.2));
    assertThat(
            rig.node.bus.journal().values(2, "goal_position").stream()
                .filter(goal -> goal == CENTRE + 228))
        .hasSizeGreaterThanOrEqualTo(2);
    assertThat(rig.reports)
        .anyMatch(report -> report.matches("step . of 4 \\(.*\\), round 2 of 2"));
  }

  @Test
  void aGripperThatStallsKeepsItsGripThroughLaterPosesAndACancel() {
    rig.shaft("gripper").setLoad(Load.BARE.withMaxStop(30));
    CompletableFuture<?> pick =
        rig.run(
            "{'set': {'gripper': {'position_mm': 9, 'max_current_a': 0.3}}}, {'pose': {'a': 10, 'gripper': 9}}, "
                + LONG_WAIT
                + LAST);
    rig.awaitStep(3);
    data(rig.call("cancel", "{}"));

    failure(ErrorCode.CANCELLED, pick);
    assertThat(degrees("a")).isCloseTo(10, within(0.2));
    assertThat(degrees("gripper")).isCloseTo(30, within(0.2));
    List<Long> goals = rig.node.bus.journal().values(3, "goal_position");
    assertThat(goals.subList(goals.indexOf(CENTRE + 1024), goals.size()))
        .containsOnly(CENTRE + 1024);
  }

  @Test
  void aMoveWithAWideToleranceGripsTooAndOneWithoutFails() {
    rig.shaft("gripper").setLoad(Load.BARE.withMaxStop(30));
    String close = "{'pose': {'gripper': 9}, 'duration_s': 0.8";

    assertThat(failure(ErrorCode.TIMEOUT, rig.run(close + "}, " + LAST)))
        .startsWith("step 1 (move): gripper is at 2.99");
    assertThat(data(rig.run(close + ", 'tolerance_mm': 9}"))).contains("'position_mm':2.99");
    assertThat(rig.shaft("gripper").get("goal_position")).isEqualTo(CENTRE + 1024);
    assertThat(degrees("b")).isZero();
  }

  @Test
  void laterStepsMayRelyOnTheTorqueModeAndCapThatEarlierOnesSet() {
    rig.set("a", "{'torque': false, 'max_velocity_rpm': 1}");
    String steps =
        """
        {'set': {'a': {'torque': true, 'max_velocity_raw': 0}, 'b': {'torque': false}}},
        {'set': {'b': {'mode': 'velocity', 'torque': true}}},
        {'set': {'b': {'velocity_rpm': 10}}},
        {'pose': {'a': 20}, 'duration_s': 0.4}""";
    data(rig.run(steps));

    assertThat(degrees("a")).isCloseTo(20, within(0.2));
    assertThat(degrees("b")).isGreaterThan(20);
    assertThat(rig.shaft("b").shaftRpm()).as("a wheel stops with its sequence").isZero();
    assertThat(rig.node.robot.servo("b").lastStop().orElseThrow().cause()).isEqualTo("owner_ended");
  }

  @Test
  void aWheelAtItsLimitMayBeDrivenAwayAndBack() {
    rig.node.configure(SequenceFixture.YAML.replace("id: 4", "id: 4, min_deg: 0"));

    assertThat(
            failure(
                ErrorCode.OUT_OF_RANGE,
                rig.run(TURN + "{'wait_s': 0.2}, " + TURN.replace("20", "-20") + LONG_WAIT + LAST)))
        .startsWith("step 4 (wait): wheel was stopped: ");
  }

  @Test
  void aJointThatHoldsWhenStoppedHoldsAfterItsSequence() {
    rig.node.configure(SequenceFixture.YAML.replace("id: 2", "id: 2, on_stop: hold"));
    rig.set("b", "{'torque': false, 'mode': 'current'}");
    rig.set("b", "{'torque': true}");

    // The second begins in the position mode of the hold.
    for (int run = 0; run < 2; run++) {
      data(rig.run("{'set': {'b': {'current_a': 0.05}}}, {'wait_s': 0.2}"));
      until(
          () ->
              rig.shaft("b").get("operating_mode") == 4
                  && rig.node.robot.servo("b").state().orElseThrow().torque());
      assertThat(rig.shaft("b").get("torque_enable")).isOne();
    }
  }

  @Test
  void aRoundTooFarAheadToPlanIsCheckedWholeBeforeItBegins() {
    rig.operations.add(
        new OfferedPlanner(
            new PlannerTest.Plugin(
                "creep",
                List.of(),
                (arguments, start) ->
                    new JointPath(
                        List.of("a"),
                        IntStream.rangeClosed(0, 5000)
                            .mapToObj(i -> List.of(start.applyAsDouble("a") + i * 0.005))
                            .toList(),
                        0))));
    String steps =
        "{'set': {'b': {'led': true}}}, {'set': {'b': {'led': false}}}, {'creep': {'duration_s': 0.4}}";

    assertThat(failure(ErrorCode.OUT_OF_RANGE, rig.run(steps, "'repeat': 'forever'")))
        .startsWith("step 3 (creep) of round 4: a: 100");
    assertThat(degrees("a")).isCloseTo(75, within(0.2));
    assertThat(rig.node.bus.journal().values(2, "led")).containsExactly(1L, 0L, 1L, 0L, 1L, 0L);
  }

  @Test
  void aCommandsOwnTimeoutEndsNothing() {
    data(
        rig.run(
            TURN.replace("20", "20, 'timeout_ms': 100") + "{'wait_s': 0.8}, {'pose': {'b': 3}}"));

    assertThat(degrees("b")).isCloseTo(3, within(0.2));
  }

  private record Accident(String name, ErrorCode code, Consumer<SequenceFixture> happen) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Accident> accidents() {
    return Stream.of(
        new Accident(
            "cancel", ErrorCode.CANCELLED, rig -> data(rig.call("cancel", "{'servos': 'b'}"))),
        new Accident(
            "a stop that is cleared at once",
            ErrorCode.STOPPED,
            rig -> {
              var unused = rig.node.stop("test");
              rig.node.clearStop();
            }),
        new Accident("a goal", ErrorCode.SUPERSEDED, rig -> rig.set("b", "{'position_deg': -1}")),
        new Accident(
            "a move", ErrorCode.SUPERSEDED, rig -> data(rig.call("move", "{'pose': {'b': -1}}"))),
        new Accident(
            "a sequence", ErrorCode.SUPERSEDED, rig -> data(rig.run("{'pose': {'b': -1}}"))),
        new Accident("a lost broker", ErrorCode.CANCELLED, rig -> rig.callerGone.complete("lost")),
        new Accident(
            "a swap", ErrorCode.CANCELLED, rig -> rig.operations.close(SimulatedRobot.PATIENCE)),
        new Accident(
            "a withdrawn planner", ErrorCode.CANCELLED, rig -> rig.operations.remove(rig.nudge)),
        new Accident("torque off", ErrorCode.TORQUE_OFF, rig -> rig.set("b", "{'torque': false}")),
        new Accident(
            "an overload",
            ErrorCode.SERVO_ERROR,
            rig -> rig.shaft("b").raise(HardwareFault.OVERLOAD)),
        new Accident("a silent servo", ErrorCode.OFFLINE, rig -> rig.shaft("b").setSilent(true)),
        new Accident("a pause", ErrorCode.TIMEOUT, rig -> rig.lostNanos.set(700_000_000_000L)),
        new Accident(
            "a new zero",
            ErrorCode.CANCELLED,
            rig ->
                rig.node.configure(SequenceFixture.YAML.replace("id: 2", "id: 2, offset_deg: 9"))));
  }

  @ParameterizedTest
  @MethodSource("accidents")
  void anAccidentInAWaitEndsAllOfIt(Accident accident) {
    endsAllOfIt(accident, LONG_WAIT, "wait");
  }

  @ParameterizedTest
  @MethodSource("accidents")
  void anAccidentInAMoveOfAnotherJointEndsAllOfIt(Accident accident) {
    endsAllOfIt(accident, "{'pose': {'a': 80}, 'duration_s': 12}, ", "move");
  }

  private void endsAllOfIt(Accident accident, String step, String title) {
    // On this ramp the wheel would run down for 3 s.
    rig.set("wheel", "{'velocity_rpm': 20}");
    until(() -> rig.shaft("wheel").shaftRpm() > 19);
    rig.set("wheel", "{'acceleration_rpm_s': 7}");
    CompletableFuture<?> sequence =
        rig.run(TURN + step + "{'by_deg': 1}, " + LAST, "'repeat': 'forever'");
    rig.awaitStep(2);
    accident.happen().accept(rig);

    assertThat(failure(accident.code(), sequence)).startsWith("step 2 (" + title + "): ");
    if (accident.code() == ErrorCode.STOPPED) {
      until(() -> rig.shaft("wheel").shaftRpm() == 0);
    }
    assertThat(rig.shaft("wheel").shaftRpm()).isZero();
    assertThat(rig.shaft("a").shaftRpm()).isZero();
    assertThat(rig.node.robot.servo("a").state().orElseThrow().owner()).isNull();
    assertThat(rig.node.bus.journal().values(2, "goal_position")).allMatch(goal -> goal <= CENTRE);
  }

  @Test
  void aWheelThatANewerGoalTookTurnsOnAndSoDoesOneThatItNeverDrove() {
    rig.set("b", "{'torque': false, 'mode': 'velocity'}");
    rig.set("b", "{'torque': true, 'velocity_rpm': 5}");
    CompletableFuture<?> sequence =
        rig.run(TURN + "{'set': {'b': {'led': true}}}, {'wait_s': 600}");
    rig.awaitStep(3);
    rig.set("wheel", "{'velocity_rpm': 10}");

    failure(ErrorCode.SUPERSEDED, sequence);
    assertThat(rig.shaft("wheel").get("goal_velocity")).isEqualTo(44);
    assertThat(rig.shaft("b").get("goal_velocity")).isEqualTo(22);
  }

  @Test
  void aJointOnItsWayToAPlainGoalStopsWithTheSequence() {
    CompletableFuture<?> sequence =
        rig.run(
            "{'set': {'a': {'position_deg': 80, 'max_velocity_rpm': 1}}}, " + LAST,
            "'name': 'mine'");
    until(() -> degrees("a") > 1);
    assertThat(data(rig.call("cancel", "{'name': 'mine'}"))).contains("'servos':['a','b']");

    assertThat(rig.shaft("a").shaftRpm()).isZero();
    assertThat(rig.shaft("a").get("goal_position")).isLessThan(CENTRE + 800);
    failure(ErrorCode.CANCELLED, sequence);
  }

  @Test
  void aCancelThatCannotReachAWheelSaysSo() {
    CompletableFuture<?> sequence = rig.run(TURN + LONG_WAIT + LAST);
    rig.awaitStep(2);
    rig.shaft("wheel").setSilent(true);

    assertThat(failure(ErrorCode.OFFLINE, rig.call("cancel", "{}")))
        .contains("wheel cannot be reached");
    failure(ErrorCode.OFFLINE, sequence);
  }

  @Test
  void anOlderMotionStopsFirstButNotForASequenceThatIsRefused() {
    CompletableFuture<?> older = rig.call("move", "{'pose': {'arm': 80}, 'duration_s': 8}");
    until(() -> degrees("a") > 1);
    failure(ErrorCode.OUT_OF_RANGE, rig.run("{'pose': 'far'}"));
    assertThat(older).isNotDone();

    data(rig.run("{'wait_s': 0.1}, {'by_deg': -5, 'duration_s': 0.3}"));
    failure(ErrorCode.SUPERSEDED, older);
    assertThat(degrees("a")).isCloseTo(degrees("b") - 5, within(0.5));
  }
}
