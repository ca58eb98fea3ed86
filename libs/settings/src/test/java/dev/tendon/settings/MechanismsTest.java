package dev.tendon.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.RobotSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gears, shadows, groups, poses and parking in {@code tendon.yaml}. */
class MechanismsTest {
  @TempDir Path home;

  private Settings parse(String rows) {
    return SettingsLoader.parse(rows.replace("; ", "\n"), home, Map.of());
  }

  @Test
  void aFileWithNoneOfTheKeysHasDirectJoints() {
    Settings settings = parse("servos: {a: {id: 1}}");
    assertThat(settings.joints().get(0).mechanism()).isEqualTo(Mechanism.DIRECT);
    assertThat(settings.robot()).isEqualTo(RobotSettings.NONE);
  }

  @Test
  void aShadowHasItsJointsMechanismModeAndLimitsButItsOwnDirection() {
    List<JointSettings> joints =
        parse(
                """
        servos:
          twin: {id: 2, shadows: lift, offset_mm: 3, max_mm: 250}
          lift: {id: 1, mm_per_rev: 72, reverse: true, min_mm: 0, max_mm: 300, max_velocity_mm_s: 40, mode: current, on_stop: hold}
        """)
            .joints();
    JointSettings twin = joints.get(0);
    assertThat(twin.mechanism())
        .isEqualTo(new Mechanism(JointType.LINEAR, 72, "lift", 1, true, null));
    assertThat(twin.reverse()).isFalse();
    assertThat(twin.offsetDeg()).isEqualTo(3);
    assertThat(twin.setup().mode()).isEqualTo(Mode.CURRENT);
    assertThat(joints)
        .allSatisfy(
            joint ->
                assertThat(List.of(joint.minDeg(), joint.maxDeg(), joint.maxVelocityRpm()))
                    .containsExactly(0.0, 250.0, 40.0));
  }

  @Test
  void groupsNestAndStandForTheirJointsInPoses() {
    RobotSettings robot =
        parse(
                """
        servos: {a: {id: 1, gear_ratio: 2}, b: {id: 2}, twin: {id: 3, shadows: b}}
        groups: {whole: [arm, main-7], arm: [b, twin, a]}
        poses: {rest: {arm: -10, main-7: 5}, zero: {all: 0}}
        safety: {on_exit: park, park_pose: rest}
        """)
            .robot();
    assertThat(robot.groups())
        .containsOnly(entry("whole", List.of("b", "a", "main-7")), entry("arm", List.of("b", "a")));
    assertThat(robot.poses())
        .containsOnly(
            entry("rest", Map.of("a", -10.0, "b", -10.0, "main-7", 5.0)),
            entry("zero", Map.of("all", 0.0)));
    assertThat(robot.parkPose()).isEqualTo("rest");
  }

  @Test
  void aTaughtPoseMayBeTheParkPoseAndParkingIsNoRelease() throws IOException {
    Files.createFile(Files.createDirectories(home.resolve("data/poses")).resolve("rest.json"));
    Settings settings = parse("safety: {on_exit: park, park_pose: rest}");
    assertThat(settings.robot().parkPose()).isEqualTo("rest");
    assertThat(settings.releaseOnExit()).isFalse();
    assertThat(parse("safety: {on_exit: hold, park_pose: rest}").robot().parkPose()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          servos:;   a: {id: 1, gear_ratio: 0}                                | 2 | must be above 0
          servos:;   a: {id: 1, mm_per_rev: -8}                               | 2 | reverse: true
          servos:;   a: {id: 1, gear_ratio: "2:1"}                            | 2 | must be a finite number
          servos:;   a: {id: 1, gear_ratio: 2, mm_per_rev: 8}                 | 2 | leave gear_ratio out
          servos:;   a: {id: 1, mm_per_rev: 8, max_deg: 9}                    | 2 | give max_mm in place of max_deg
          servos:;   a: {id: 1, max_mm: 9}                                    | 2 | give 'a' its mm_per_rev
          servos:;   a: {id: 1, mm_per_rev: 8, min_mm: 9, max_mm: 1}          | 2 | is over its max_mm
          servos:;   a: {id: 1, on_stop: brake}                               | 2 | hold or limp
          servos:;   a: {id: 1, max_lag_deg: 2}                               | 2 | shadows another
          servos:;   a: {id: 1, shadows: a}                                   | 2 | cannot shadow itself
          servos:;   arm: {id: 1};   b: {id: 2, shadows: arn}                 | 3 | did you mean 'arm'
          servos:;   a: {id: 1, shadows: b};   b: {id: 2, shadows: a}         | 2 | is a shadow itself
          servos:;   a: {id: 1};   b: {id: 2, shadows: a, mm_per_rev: 8}      | 3 | the other slides
          servos:;   a: {id: 1};   b: {id: 2, shadows: a, on_stop: hold}      | 3 | move it to 'a'
          servos:;   a: {id: 1, mode: pwm};   b: {id: 2, shadows: a, mode: position} | 3 | the mode of its joint
          servos:;   a: {id: 1, max_deg: 0};   b: {id: 2, shadows: a, min_deg: 5}    | 2 | no room
          buses: {x: {tcp: 'h:1'}, y: {tcp: 'h:2'}}; servos:;   a: {bus: x, id: 1};   b: {bus: y, id: 1, shadows: a} | 4 | put both on one bus
          servos: {a: {id: 1}}; groups: {a: [a]}                              | 2 | is a servo
          groups: {all: [main-1]}                                             | 1 | built in
          groups: {main-2: [main-1]}                                          | 1 | default name
          groups: {'a/#': [main-1]}                                           | 1 | is not allowed
          groups: {g: []}                                                     | 1 | is empty
          groups: {g: main-1}                                                 | 1 | must be a list
          groups: {g: [main-1, main-1]}                                       | 1 | twice
          groups: {g: [all]}                                                  | 1 | name the joints
          groups:;   g: [h];   h: [g]                                         | 2 | contains itself
          servos: {pan: {id: 1}}; groups: {g: [pen]}                          | 2 | did you mean 'pan'
          servos: {pan: {id: 1}}; groups: {g: [main-1]}                       | 2 | is called 'pan'
          servos: {a: {id: 1}, b: {id: 2, shadows: a}}; groups: {g: [b]}      | 2 | name 'a' instead
          servos: {a: {id: 1}, b: {id: 2, shadows: a}}; poses: {p: {b: 1}}    | 2 | name 'a' instead
          poses: {p: {}}                                                      | 1 | is empty
          poses: {p: {main-1: 1,5}}                                           | 1 | comma
          poses: {p: {main-1: up}}                                            | 1 | finite number
          poses: {p: {all: 0, main-1: 5}}                                     | 1 | leave out the others
          groups: {g: [main-1]}; poses: {p: {g: 0, main-1: 5}}                | 2 | two positions
          safety: {on_exit: park}                                             | 1 | needs a park_pose
          poses: {rest: {main-1: 0}}; safety: {on_exit: park, park_pose: rst} | 2 | did you mean 'rest'
          safety: {on_exit: park, park_pose: ../stop}                         | 1 | is not allowed
          """)
  void aWrongFileNamesItsLine(String rows, int line, String cause) {
    assertThatThrownBy(() -> parse(rows))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith("tendon.yaml line " + line + ": ")
        .hasMessageContaining(cause);
  }
}
