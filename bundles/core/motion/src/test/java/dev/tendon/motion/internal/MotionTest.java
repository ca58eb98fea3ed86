package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Safety;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MotionTest extends OperationsFixture {
  private static final String TO_90 = "{'servos': {'a': {'position_deg': 90}}, 'duration_s': 2}";

  private void follow(double seconds, double sagDeg) {
    pass(
        seconds,
        () ->
            robot.angles.put(
                "a", robot.run().course.positionDeg(0, robot.run().seconds()) - sagDeg));
  }

  @Test
  void aMoveIsAnsweredOnArrivalNotWhenItsTimeIsUp() {
    CompletableFuture<?> move = call("move", TO_90);
    pass(4, () -> robot.angles.merge("a", 0.4, Double::sum));
    assertThat(move).isNotDone();

    follow(0.02, 0);
    assertThat(data(move)).isEqualTo("{'duration_s':2.0,'servos':{'a':{'position_deg':90.0}}}");
    assertThat(robot.run().done).isCompleted();
    assertThat(fractions).isSorted().hasSizeBetween(14, 17).endsWith(1.0);
  }

  @Test
  void aJointThatSagsWithinTheToleranceHasArrivedAndOneBeyondItHasNot() {
    CompletableFuture<?> near = call("move", TO_90);
    follow(2.4, 0.75);
    assertThat(data(near)).contains("89.25");

    CompletableFuture<?> far = call("move", TO_90.replace("2}", "2, 'tolerance_deg': 0.5}"));
    follow(3.2, 0.75);
    assertThat(refused(ErrorCode.TIMEOUT, far))
        .contains("a is at 89.25 deg and does not reach 90 deg");
  }

  @Test
  void aBlockedJointEndsTheMotionLongBeforeItsEnd() {
    CompletableFuture<?> move = call("move", TO_90.replace("2}", "20}"));
    pass(5, () -> {});

    refused(ErrorCode.TIMEOUT, move);
    assertThat(robot.run().done).isCompletedExceptionally();
  }

  @Test
  void aMoveAskedForUnderTheLatchIsRefusedThoughItIsClearedDuringThePlanning() {
    robot.latch = new Safety.State(true, false, "x");
    robot.whilePlanning = () -> robot.latch = new Safety.State(false, false, null);

    refused(ErrorCode.STOPPED, call("move", TO_90));
    assertThat(robot.runs).isEmpty();
    assertThat(call("move", TO_90)).isNotDone();
  }

  @Test
  void aMoveDoesNotOutliveAStopThatComesAndGoesDuringThePlanning() {
    robot.whilePlanning = () -> robot.latch = new Safety.State(false, false, null, 1);

    assertThat(refused(ErrorCode.STOPPED, call("move", TO_90))).contains("overtook");
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void aJointThatHuntsForEverIsGivenUp() {
    CompletableFuture<?> move = call("move", TO_90);
    pass(31, () -> robot.angles.put("a", robot.nowMs % 40 == 0 ? 85.0 : 95.0));
    assertThat(move).isNotDone();

    pass(2, () -> robot.angles.put("a", robot.nowMs % 40 == 0 ? 85.0 : 95.0));
    refused(ErrorCode.TIMEOUT, move);
  }

  @Test
  void aNewerMoveStartsFromTheCommandedPositionAndVelocity() {
    CompletableFuture<?> older = call("move", TO_90);
    follow(1, 2);
    assertThat(call("move", "{'servos': {'a': {'position_rad': 0}}}")).isNotDone();

    Course newer = robot.run().course;
    assertThat(newer.positionDeg(0, 0)).isCloseTo(45, within(1e-9));
    assertThat((newer.positionDeg(0, 1e-6) - 45) / 1e-6).isCloseTo(84.375, within(0.01));
    refused(ErrorCode.SUPERSEDED, older);
  }

  @Test
  void aJointThatCruisesAtItsCapCanBeTakenOver() {
    robot.velocityRpm = -30.2;
    assertThat(call("move", "{'servos': {'a': {'position_deg': -170}}}")).isNotDone();

    assertThat(robot.run().course.positionDeg(0, 1e-6) / 1e-6).isBetween(-180.0, -170.0);
  }

  @Test
  void withoutADurationTheFurthestJointPeaksAt45DegreesASecond() {
    assertThat(
            call("move", "{'servos': {'a': {'position_deg': 10}, 'b': {'position_deg': '-90'}}}"))
        .isNotDone();

    assertThat(robot.run().course.durationSeconds()).isEqualTo(3.75);
  }

  @Test
  void tooFastAMoveIsRefusedWithADurationThatWorks() {
    assertThat(refused(ErrorCode.OUT_OF_RANGE, call("move", TO_90.replace("2}", "0.5}"))))
        .isEqualTo(
            "a would reach 56.3 rpm at 0.25 s, but its limits and caps allow 30 rpm; give duration_s 0.939 or more, or leave it out");
    assertThat(robot.runs).isEmpty();
    assertThat(call("move", TO_90.replace("2}", "0.939}"))).isNotDone();
  }

  @Test
  void aTrajectoryTakesRosUnitsAndAFirstPointAtThePresentPosition() {
    String points =
        """
        {'joint_names': ['b', 'a'], 'points': [
          {'positions_rad': [0, 0.001], 'velocities_rad_s': [], 'time_from_start_s': 0},
          {'positions_rad': [1, -1], 'velocities_rad_s': [0.5, 0], 'time_from_start_s': 1},
          {'positions_deg': [60, 0], 'time_from_start_s': 3}]}""";
    assertThat(call("trajectory", points)).isNotDone();

    Course course = robot.run().course;
    assertThat(course.servos()).containsExactly("b", "a");
    assertThat(course.positionDeg(1, 1)).isCloseTo(-57.29578, within(1e-5));
    assertThat((course.positionDeg(0, 1.000001) - course.positionDeg(0, 1)) / 1e-6)
        .isCloseTo(28.648, within(0.01));
    assertThat(course.positionDeg(0, 3)).isEqualTo(60);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'servos': {}}                                             | BAD_REQUEST  | servos is empty
          {'servos': {'a': 90}}                                      | BAD_REQUEST  | must be an object
          {'servos': {'a': {}}}                                      | BAD_REQUEST  | needs 'position_deg'
          {'servos': {'a': {'position_deg': 1, 'position_rad': 1}}}  | BAD_REQUEST  | only one
          {'servos': {'a': {'position_deg': '90,5'}}}                | BAD_REQUEST  | no comma
          {'servos': {'a': {'position_deg': 1}}, 'duration': 1}      | BAD_REQUEST  | 'duration_s'?
          {'servos': {'a': {'position_deg': 1}}, 'duration_s': 0}    | OUT_OF_RANGE | from 0.001 to 3600
          {'servos': {'a': {'position_deg': 1e99}}}                  | OUT_OF_RANGE | position_deg must be
          {'servos': {'a': {'position_deg': 1e6}}}                   | OUT_OF_RANGE | 3600 s
          {'servos': {'gone': {'position_deg': 1}}}                  | OFFLINE      | gone is offline
          """)
  void aWrongMoveMovesNothing(String request, ErrorCode code, String message) {
    assertThat(refused(code, call("move", request))).contains(message);
    assertThat(robot.runs).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                     | BAD_REQUEST  | at least one
          {P: [0], T: 0}                         | BAD_REQUEST  | at least one
          {P: [1, 2], T: 1}                      | BAD_REQUEST  | point 1: positions_deg has 2 values for 1
          {P: [1], T: 1}, {P: [2], T: 1}         | BAD_REQUEST  | point 2: time_from_start_s must be
          {P: [1], 'velocities_rpm': [1], T: 1}  | BAD_REQUEST  | ends at rest
          {'positions': [1], T: 1}               | BAD_REQUEST  | positions_rad
          {P: [5], T: 0}, {P: [6], T: 1}         | OUT_OF_RANGE | cannot be at 5 deg at time 0
          {P: [0], T: 9}, {P: [2], T: 9.01}      | OUT_OF_RANGE | a would reach 50
          """)
  void aWrongTrajectoryMovesNothing(String points, ErrorCode code, String message) {
    String spelt = points.replace("P:", "'positions_deg':").replace("T:", "'time_from_start_s':");

    assertThat(refused(code, call("trajectory", "{'joint_names': 'a', 'points': [" + spelt + "]}")))
        .contains(message);
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void cancelEndsOnlyTheMotionsOfItsServos() {
    CompletableFuture<?> move = call("move", TO_90);

    assertThat(data(call("cancel", "{'servos': ['b']}")))
        .isEqualTo("{'servos':[],'recordings':[]}");
    assertThat(move).isNotDone();
    assertThat(data(call("cancel", "{'servos': 'b, a'}")))
        .isEqualTo("{'servos':['a'],'recordings':[]}");
    refused(ErrorCode.CANCELLED, move);
  }

  @Test
  void aCancelledMotionAndThenItsCancelAreAnsweredOnlyOnceTheJointsStand() {
    robot.slowToStand = true;
    CompletableFuture<?> move = call("move", TO_90);
    CompletableFuture<?> cancel = call("cancel", "{}");
    pass(5, () -> {});
    assertThat(List.of(move, cancel)).noneMatch(CompletableFuture::isDone);

    robot.run().stand();
    assertThat(refused(ErrorCode.CANCELLED, move)).contains("its joints are stopped");
    assertThat(data(cancel)).contains("'servos':['a']");
  }

  @Test
  void aCancelThatCannotReachAJointSaysSo() {
    robot.slowToStand = true;
    CompletableFuture<?> move = call("move", TO_90);
    CompletableFuture<?> cancel = call("cancel", "{}");
    robot.run().done.completeExceptionally(new TendonException(ErrorCode.OFFLINE, "a is silent"));

    assertThat(refused(ErrorCode.OFFLINE, move)).isEqualTo("a is silent");
    assertThat(refused(ErrorCode.OFFLINE, cancel)).isEqualTo("a is silent");
  }

  @Test
  void aMotionEndsWhenItsCallerGoes() {
    robot.slowToStand = true;
    CompletableFuture<?> move = call("move", TO_90);
    callerGone.complete("the broker is lost");
    assertThat(robot.run().cancelled).isTrue();
    assertThat(move).isNotDone();

    robot.run().stand();
    assertThat(refused(ErrorCode.CANCELLED, move)).contains("the broker is lost");
  }

  @Test
  void aMoveWhoseCallerGoesDuringThePlanningNeverStarts() {
    robot.whilePlanning = () -> callerGone.complete("the broker is lost");

    refused(ErrorCode.CANCELLED, call("move", TO_90));
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void aMoveWhoseRobotGoesDuringThePlanningEnds() {
    robot.whilePlanning = () -> operations.useRobot(null);

    refused(ErrorCode.CANCELLED, call("move", TO_90));
    assertThat(robot.run().cancelled).isTrue();
  }

  @Test
  void aSwapThatCannotWaitForTheJointsSaysThatTheyMayStillMove() {
    robot.slowToStand = true;
    CompletableFuture<?> move = call("move", TO_90);
    operations.close(Duration.ZERO);

    assertThat(robot.run().cancelled).isTrue();
    assertThat(refused(ErrorCode.TIMEOUT, move)).contains("a may still be moving");
  }

  @Test
  void pausesOnTheWayGiveNoTimeoutAndNoEarlyAnswer() {
    CompletableFuture<?> move = call("move", TO_90);
    follow(1, 0);
    // Readings go on, as from one bus while another holds the course up.
    pass(40, () -> robot.run().startMs += 20);
    assertThat(move).isNotDone();
    assertThat(fractions).allMatch(fraction -> fraction <= 0.5);

    follow(1, 0);
    assertThat(data(move)).contains("'duration_s':2.0");
  }

  @Test
  void aPauseWhileAJointArrivesIsNotTakenForABlock() {
    CompletableFuture<?> move = call("move", TO_90);
    follow(2.2, 2);
    robot.pause(60_000);
    follow(0.1, 2);
    assertThat(move).isNotDone();

    follow(0.02, 0);
    assertThat(data(move)).contains("90.0");
  }

  @Test
  void aMoveAfterAStopStartsFromTheReadingThoughTheOlderCourseIsNotDone() {
    assertThat(call("move", TO_90)).isNotDone();
    follow(1, 2);
    robot.run().cancelled = true;
    assertThat(call("move", TO_90)).isNotDone();

    assertThat(robot.run().course.positionDeg(0, 0)).isEqualTo(robot.angles.get("a"));
  }

  @Test
  void aJointThatIsNotReadyOrOwnedIsRefusedForThatAndNotForItsAngle() {
    robot.angles.put("a", 720.0);
    robot.controller = "teleop";
    assertThat(refused(ErrorCode.BUSY, call("move", TO_90))).contains("teleop", "stop_controller");
    robot.whyNotReady = "a has lost its turn; send home";
    assertThat(refused(ErrorCode.NOT_READY, call("move", TO_90))).isEqualTo(robot.whyNotReady);
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void withoutTheRobotMotionsEndAndNoneStarts() {
    CompletableFuture<?> move = call("move", TO_90);
    operations.useRobot(null);

    assertThat(refused(ErrorCode.CANCELLED, move)).contains("swap");
    assertThat(robot.run().done).isCompletedExceptionally();
    refused(ErrorCode.BUSY, call("move", TO_90));
  }
}
