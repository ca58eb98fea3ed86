package dev.tendon.cli.motion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MotionFileTest {
  // Laid out as PyYAML dumps a message for `ros2 topic echo`.
  private static final String ECHO =
      """
      header:
        stamp:
          sec: 1700000000
          nanosec: 0
        frame_id: ''
      joint_names:
      - pan
      - slide
      points:
      - positions:
        - 0.5
        - 1.0e-05
        velocities: []
        accelerations:
        - .nan
        effort: []
        time_from_start:
          sec: 1
          nanosec: 50000000
      ---
      """;
  private static final String FLOW =
      "{header: {stamp: {sec: 0, nanosec: 0}, frame_id: ''}, joint_names: [pan, slide], points: [{positions: [0.5, 1.0e-05], velocities: [], accelerations: [], effort: [], time_from_start: {sec: 1, nanosec: 50000000}}]}\n---\n";
  private static final Map<String, Object> ARGUMENTS =
      Map.of(
          "joint_names",
          List.of("pan", "slide"),
          "points",
          List.of(
              Map.of(
                  "positions_rad",
                  List.of(0.5, 1e-5),
                  "velocities_rad_s",
                  List.of(),
                  "time_from_start_s",
                  1.05)));

  private static List<Map<String, Object>> trajectories(String text, Object which) {
    return new MotionFile(text, "plan.yaml").trajectories(which);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ECHO,
        FLOW,
        ECHO + FLOW + ECHO,
        "---\n" + ECHO + "\n",
        "WARNING: topic [/plan] does not appear to be published yet\n" + ECHO,
        "A message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---\n" + ECHO,
        "received_timestamp: 2\nsource_timestamp: 1\n---\n" + ECHO,
        """
        {"joint_names": ["pan", "slide"], "points": [
          {"positions": [0.5, 1e-5], "velocities": [], "time_from_start": {"sec": 1, "nanosec": 50000000}}]}"""
      })
  void whatRosPrintsIsOneTrajectoryInRadiansAndMetres(String text) {
    assertThat(trajectories(text, null)).containsExactly(ARGUMENTS);
  }

  @Test
  void ofDifferentMessagesTheUserChooses() {
    String two = ECHO.replace("0.5", "0.7") + ECHO;

    assertThatThrownBy(() -> trajectories(two, null))
        .hasMessageContaining("2 messages; add message=N");
    assertThat(trajectories(two, 2L)).containsExactly(ARGUMENTS);
    assertThat(trajectories(two, "all")).hasSize(2).endsWith(ARGUMENTS);
    assertThatThrownBy(() -> trajectories(two, 3L)).hasMessageContaining("from 1 to 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          50000000/---     | 50000000/- '...'/---  | points is cut off with '...' after 1 entries; echo it again with --full-length
          - 1.0e-05        | - '...'               | point 1: positions is cut off
          velocities: []   | velocities: '<sequence type: double, length: 2>' | without --no-arr
          - 0.5            | - .nan                | a value in positions must be a finite number
          - 0.5            | - 0,5                 | no comma
          nanosec: 5       | nsecs: 5              | unknown key 'nsecs'
          time_from_start:/    sec: 1/    nanosec: 50000000 | `` | time_from_start is missing
          ---              | ---/points: [         | plan.yaml line 2
          """)
  void whatIsCutOffOrWrongIsRefusedWhole(String good, String bad, String message) {
    String text = ECHO.replace(good.replace('/', '\n'), bad.replace('/', '\n'));

    assertThatThrownBy(() -> trajectories(text, null))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith("plan.yaml")
        .hasMessageContaining(message);
  }

  @Test
  void tendonsOwnShapeIsLeftAsItIs() {
    assertThat(trajectories(Json.text(ARGUMENTS), null))
        .singleElement()
        .extracting(Json::text)
        .isEqualTo(Json.text(Json.parse(Json.text(ARGUMENTS))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"pose\": \"no\", \"duration_s\": 1.5}, {\"set\": {\"a\": {\"torque\": true}}}]",
        "- {pose: no, duration_s: 1.5}\n- set: {a: {torque: true}}\n",
        "%YAML 1.2\n---\nsteps:\n  - pose: no # a name\n    duration_s: 1.5\n  - set:\n      a: {torque: true}\n...\n"
      })
  void aSequenceIsJsonOrYamlWithOrWithoutItsKey(String text) {
    assertThat(Json.text(new MotionFile(text, "pick").sequence()))
        .isEqualTo(
            "{\"steps\":[{\"pose\":\"no\",\"duration_s\":1.5},{\"set\":{\"a\":{\"torque\":true}}}]}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '# nothing'                    | it is empty
          - wait_s: 1/---/- wait_s: 2    | several documents
          steps:/- {wait_s: 1,5}         | pick line 2: a comma cuts off '5'
          {"steps": [                    | pick:
          """)
  void aSequenceThatCouldBeMisreadIsRefused(String text, String message) {
    assertThatThrownBy(() -> new MotionFile(text.replace('/', '\n'), "pick").sequence())
        .hasMessageContaining(message);
  }
}
