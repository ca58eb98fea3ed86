package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.robot.Course;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Beside a and b, which are the group arm, there are the linear joint g and a's shadow, twin. */
class JointUnitsTest extends OperationsFixture {
  private static final String WAVE = "{'name': 'wave'}";

  @BeforeEach
  void build() {
    robot.angles.putAll(Map.of("g", 0.0, "twin", 0.0));
    robot.mechanisms.put("g", new Mechanism(JointType.LINEAR, 80, null, 0, false, null));
    robot.mechanisms.put("twin", new Mechanism(JointType.ROTARY, 360, "a", 5, false, null));
    robot.groups.put("arm", List.of("a", "b"));
    robot.groups.put("all", List.of("a", "b", "g"));
    operations.usePoses(name -> Map.of("all", 7.0));
  }

  private List<Double> targets() {
    Course course = robot.run().course;
    return course.servos().stream()
        .map(joint -> course.positionDeg(course.servos().indexOf(joint), 1e9))
        .toList();
  }

  @Test
  void aLinearJointIsMovedJudgedAndAnsweredInMillimetres() {
    String close = "{'servos': {'g': {'position_mm': 20}}, 'duration_s': 2, 'tolerance_deg': 9}";
    CompletableFuture<?> blocked = call("move", close);
    pass(4, () -> robot.angles.put("g", robot.nowMs < 1500 ? robot.nowMs / 100.0 : 18));
    assertThat(refused(ErrorCode.TIMEOUT, blocked))
        .contains("g is at 18 mm and does not reach 20 mm", "tolerance_mm");

    CompletableFuture<?> gripping = call("move", close.replace("_deg", "_mm"));
    pass(3, () -> {});
    assertThat(data(gripping)).contains("{'g':{'position_mm':18.0}}");
    assertThat(robot.run().cancelled).isFalse();
    assertThat(refused(ErrorCode.OUT_OF_RANGE, call("move", close.replace("2, ", "0.1, "))))
        .contains("g would reach 37.5 mm/s", "allow 30 mm/s");
  }

  @Test
  void aGearedJointIsJudgedByItsOwnPulse() {
    robot.mechanisms.put("b", new Mechanism(JointType.ROTARY, 3600, null, 0, false, null));
    robot.angles.put("b", 9.2);
    CompletableFuture<?> move =
        call("move", "{'servos': {'b': {'position_deg': 10}}, 'tolerance_deg': 0}");
    pass(0.6, () -> {});

    // One pulse of it is 0.88 degrees.
    assertThat(data(move)).contains("9.2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          move       | {'servos': {'arm': {'position_deg': 5}, 'g': {'position_mm': 3}}} | [5.0, 5.0, 3.0]
          move       | {'servos': {'arm': {'position_deg': 5}, 'a': {'position_deg': 5}}} | [5.0, 5.0]
          move       | {'pose': 'rest'}                                                  | [7.0, 7.0, 7.0]
          move       | {'pose': {'arm': 4}, 'servos': {'g': {'position_mm': 3}}}          | [4.0, 4.0, 3.0]
          trajectory | {'joint_names': 'arm', 'points': [{'positions_deg': [1, 2], T}]}   | [1.0, 2.0]
          trajectory | {'joint_names': 'arm,g', 'points': [{'positions_deg': [1, 2], T}]} | [1.0, 1.0, 2.0]
          trajectory | {'joint_names': 'g,a', 'points': [{'positions_rad': [0.02, 0], T}]} | [20.0, 0.0]
          trajectory | {'joint_names': 'g', 'points': [{'positions_rad': [0.02], T}]}     | [20.0]
          trajectory | {'joint_names': 'g', 'points': [{'positions_mm': [20], T}]}        | [20.0]
          """)
  void groupsPosesAndUnitsGiveEachJointItsTarget(String operation, String request, String targets) {
    assertThat(call(operation, request.replace("T}", "'time_from_start_s': 2}"))).isNotDone();

    assertThat(targets()).hasToString(targets);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          move       | {}                                                                 | 'servos' or 'pose'
          move       | {'servos': {'g': {'position_deg': 5}}}                             | g is a linear joint, so it takes no position_deg; give position_mm
          move       | {'servos': {'all': {'position_rad': 0}}}                           | g is a linear joint
          move       | {'servos': {'a': {'position_mm': 5}}}                              | a is a rotary joint
          move       | {'servos': {'g': {}}}                                              | needs 'position_mm'
          move       | {'servos': {'arm': {'position_deg': 5}, 'a': {'position_deg': 6}}} | 'a' is given both 5 and 6
          move       | {'pose': 'rest', 'servos': {'a': {'position_deg': 6}}}             | 'a' is given both 7 and 6
          move       | {'pose': 'rest', 'duration_s': 1, 'max_duration_s': 2}             | only one
          trajectory | {'joint_names': 'arm,a', 'points': [{'positions_deg': [1, 2], T}]} | 'a' is given both 1 and 2
          trajectory | {'joint_names': 'all', 'points': [{'positions_deg': [1, 2], T}]}   | 2 values for 3 joints
          trajectory | {'joint_names': 'g,a', 'points': [{'positions_mm': [1, 2], T}]}    | a is a rotary joint
          trajectory | {'joint_names': 'g', 'points': [{'positions_deg': [1], T}]}        | give positions_mm
          """)
  void aWrongUnitOrASecondTargetMovesNothing(String operation, String request, String message) {
    String spelt = request.replace("T}", "'time_from_start_s': 2}");

    assertThat(refused(ErrorCode.BAD_REQUEST, call(operation, spelt))).contains(message);
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void aLinearJointsVelocityInAMixedListIsInMetresOrMillimetres() {
    for (String velocities : List.of("rad_s': [0.01, 0]", "deg_s': [10, 0]", "rpm': [10, 0]")) {
      String points =
          "[{'positions_deg': [10, 0], 'velocities_%s, 'time_from_start_s': 1}, {'positions_deg': [20, 0], 'time_from_start_s': 2}]";
      assertThat(
              call(
                  "trajectory",
                  "{'joint_names': 'g,a', 'points': " + points.formatted(velocities) + "}"))
          .isNotDone();

      assertThat((robot.run().course.positionDeg(0, 1.000001) - 10) / 1e-6)
          .isCloseTo(10, within(0.01));
    }
  }

  @Test
  void aLongestDurationHurriesAGentleMoveWithinTheLimits() {
    assertThat(call("move", "{'pose': {'a': 90}, 'max_duration_s': 9}")).isNotDone();
    assertThat(robot.run().course.durationSeconds()).isEqualTo(3.75);
    assertThat(call("move", "{'pose': {'a': 90}, 'max_duration_s': 2}")).isNotDone();
    assertThat(robot.run().course.durationSeconds()).isEqualTo(2);

    assertThat(
            refused(
                ErrorCode.OUT_OF_RANGE, call("move", "{'pose': {'a': 90}, 'max_duration_s': 0.5}")))
        .contains("max_duration_s 0.939 or more");
  }

  @Test
  void cancelTakesAGroupOrAShadow() {
    for (String name : List.of("arm", "twin")) {
      CompletableFuture<?> move = call("move", "{'pose': {'a': 90}}");

      assertThat(data(call("cancel", "{'servos': ['" + name + "']}"))).contains("'servos':['a']");
      refused(ErrorCode.CANCELLED, move);
    }
  }

  @Test
  void aRecordingKnowsItsUnitsAndIsRefusedOnceOneHasChanged() {
    CompletableFuture<?> take = call("record", "{'name': 'wave', 'duration_s': 0.2}");
    pass(0.3, () -> {});

    assertThat(data(take)).contains("'servos':['a','b','g']");
    assertThat(home.resolve("data/recordings/wave.json"))
        .content()
        .startsWith(
            "{\"version\": 2, \"servos\": [\"a\",\"b\",\"g\"], \"units\": [\"deg\",\"deg\",\"mm\"], ");
    assertThat(data(call("export_recording", WAVE))).contains("time_s,a_deg,b_deg,g_mm\\n");
    robot.mechanisms.remove("g");
    assertThat(refused(ErrorCode.BAD_REQUEST, call("replay", WAVE)))
        .contains("has g in mm, but that joint is now in deg");
  }

  @Test
  void aRecordingEndsWhereAUnitChanges() {
    CompletableFuture<?> take = call("record", "{'name': 'wave', 'servos': ['arm', 'a', 'g']}");
    pass(1, () -> {});
    robot.mechanisms.remove("g");
    pass(1, () -> robot.angles.put("g", 77.0));

    assertThat(refused(ErrorCode.CANCELLED, take)).contains("the unit of g has changed");
    assertThat(data(call("export_recording", WAVE))).contains("g_mm").doesNotContain("77");
  }

  @Test
  void aFileOfVersion1IsInDegreesAndItsShadowIsLeftToItsJoint() throws IOException {
    var file = Files.createDirectories(home.resolve("data/recordings")).resolve("wave.json");
    Files.writeString(
        file, "{\"version\": 1, \"servos\": [\"a\", \"twin\"], \"samples\": [[0, 4, 5]]}");
    assertThat(call("replay", WAVE)).isNotDone();
    assertThat(targets()).containsExactly(4.0);

    Files.writeString(file, "{\"version\": 1, \"servos\": [\"g\"], \"samples\": [[0, 4]]}");
    assertThat(refused(ErrorCode.BAD_REQUEST, call("replay", WAVE))).contains("has g in deg");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time_s,arm_deg,g_mm/0,1,20
          time_s,arm_deg,g_mm/0 s,1 deg,20 mm
          time_s,a_deg,b_deg,G (m)/0,1,1,0.02
          time;Arm;g/s;deg;[millimetres]/0;1;20,0
          """)
  void aCsvTakesLengthsAndGroups(String csv) {
    data(call("import_recording", "{'name': 'wave', 'csv': '" + csv.replace("/", "\\n") + "'}"));

    assertThat(data(call("export_recording", WAVE)))
        .isEqualTo("{'csv':'time_s,a_deg,b_deg,g_mm\\n0,1,1,20\\n'}");
  }

  @Test
  void aCsvInTheWrongUnitOrWithAJointTwiceSavesNothing() {
    String request = "{'name': 'wave', 'csv': 'time_s,%s\\n0,1,2'}";

    assertThat(
            refused(
                ErrorCode.BAD_REQUEST, call("import_recording", request.formatted("a_deg,g_deg"))))
        .contains("a column g_mm");
    assertThat(
            refused(
                ErrorCode.BAD_REQUEST,
                call("import_recording", request.formatted("a_deg,arm_deg"))))
        .contains("a is named twice");
    assertThat(home).isEmptyDirectory();
  }
}
