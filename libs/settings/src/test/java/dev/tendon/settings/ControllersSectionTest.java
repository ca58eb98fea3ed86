package dev.tendon.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.config.ControllerSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControllersSectionTest {
  private static final String JOINTS =
      """
      servos: {a: {id: 1}, b: {id: 2}, c: {id: 3}, slide: {id: 4, mm_per_rev: 8}, twin: {id: 5, shadows: a}}
      groups: {ab: [a, b], abc: [a, b, c]}
      controllers:
      """;

  @TempDir Path home;

  /** The entries start on line 4. */
  private List<ControllerSettings> parse(String entries) {
    return SettingsLoader.parse(JOINTS + entries, home, Map.of()).robot().controllers();
  }

  @Test
  void anEntryKeepsItsParametersAsTyped() {
    assertThat(
            parse(
                """
                  base: {Type: Diff-Drive, left: ab, right: c, wheel_radius_m: 0.10, track_m: 0.4}
                  soft: {type: spring, gains: [1, {p: 2}]}
                """))
        .containsExactly(
            new ControllerSettings(
                "base",
                "diff_drive",
                Map.of("left", "ab", "right", "c", "wheel_radius_m", "0.10", "track_m", "0.4"),
                4),
            new ControllerSettings(
                "soft", "spring", Map.of("gains", List.of("1", Map.of("p", "2"))), 5));
  }

  /** Each key has a line of its own, from line 5 on. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          left: a                                                               | 4 | has no type
          type: follow; Type: follow                                            | 6 | duplicate key
          type: a/b                                                             | 5 | is not allowed
          type: spring; gains: {p: 1,5}                                         | 6 | a comma cuts off '5'
          type: diff_drive; left: a; right: b; track_m: 1                       | 4 | has no wheel_radius_m
          type: diff_drive; left: a; right: b; wheel_radius: 1                  | 8 | did you mean 'wheel_radius_m'?
          type: diff_drive; left: a; right: ab                                  | 7 | 'a' is named twice
          type: diff_drive; left: []                                            | 6 | left is empty
          type: diff_drive; left: slid                                          | 6 | did you mean 'slide'?
          type: diff_drive; left: slide                                         | 6 | is a linear joint
          type: diff_drive; left: twin                                          | 6 | name 'a' instead
          type: diff_drive; left: all                                           | 6 | name the joints
          type: diff_drive; left: a; right: b; wheel_radius_m: 0                | 8 | from 0.001 to 2
          type: diff_drive; left: a; right: b; wheel_radius_m: 0,1              | 8 | decimal point
          type: diff_drive; left: a; right: b; wheel_radius_m: 1; track_m: 400  | 9 | from 0.001 to 5
          type: diff_drive; left: a; right: b; wheel_radius_m: 1; track_m: 1; timeout_ms: 0         | 10 | from 10 to
          type: diff_drive; left: a; right: b; wheel_radius_m: 1; track_m: 1; acceleration_m_s2: -1 | 10 | from 0.001
          type: follow                                                          | 4 | has no joints
          type: follow; joints: {}                                              | 6 | {follower: leader}
          type: follow; joints: [a, b]                                          | 6 | {follower: leader}
          type: follow; joints:;   a:                                           | 7 | a has no value
          type: follow; joints:;   a: a                                         | 7 | 'a' would follow itself;
          type: follow; joints:;   a: b;   b: c;   c: a                         | 9 | 'c' would follow itself, by way of a and b
          type: follow; joints:;   ab: c;   a: main-9                           | 8 | 'a' follows twice
          type: follow; joints:;   ab: abc                                      | 7 | 3 leaders for 2 joints
          type: follow; joints:;   slide: a                                     | 7 | a scale in mm for each deg
          type: follow; joints:;   a: {scale: 2}                                | 7 | a has no leader
          type: follow; joints:;   a: {leader: b, offset_mm: 2}                 | 7 | give offset_deg
          type: follow; joints: {slide: a}; scale: 1; offset_deg: 2             | 8 | give offset_mm
          type: follow; joints: {a: b}; offset: 2                               | 7 | did you mean 'offset_
          type: follow; joints: {a: b}; scale: 0                                | 7 | scale of 0
          type: follow; joints: {a: b}; scale: {a: 2}                           | 7 | beside its leader
          type: follow; joints: {a: b}; approach_rpm: 0                         | 7 | from 0.001
          """)
  void aWrongEntryIsRefusedWithItsLine(String keys, int line, String cause) {
    assertThatThrownBy(() -> parse("  x:\n    " + keys.replace("; ", "\n    ")))
        .hasMessageStartingWith("tendon.yaml line " + line + ": ")
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"'a/#',is not allowed", "motion,another name"})
  void aNameMustFitATopicAndAnOwner(String name, String cause) {
    assertThatThrownBy(() -> parse("  '" + name + "': {type: spring}")).hasMessageContaining(cause);
  }
}
