package dev.tendon.motion.internal;

import static dev.tendon.motion.internal.SequenceFixture.failure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.ErrorCode;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is refused writes nothing, so one robot serves every test. */
class SequenceCheckTest {
  private static final String FIRST = "{'pose': {'b': 5}}, ";
  private static SequenceFixture rig;

  @BeforeAll
  static void start(@TempDir Path home) {
    rig = new SequenceFixture(home);
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  private static String refusal(ErrorCode code, String steps, String... more) {
    int written = rig.node.bus.journal().writes().size();
    String message = failure(code, rig.run(steps, more));
    assertThat(rig.node.bus.journal().writes()).hasSize(written);
    return message;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          5                                               | BAD_REQUEST   | step 2: a step must be an object
          {}                                              | BAD_REQUEST   | step 2: it does not say what it does
          {'wait': 1}                                     | BAD_REQUEST   | did you mean 'wait_s'?
          {'wait_s': -1}                                  | OUT_OF_RANGE  | step 2: wait_s must be from 0
          {'wait_s': 1, 'pose': 'rest'}                   | BAD_REQUEST   | unknown key 'pose'
          {'wait_s': 1, 'set': {}}                        | BAD_REQUEST   | make each a step of its own
          {'move': null, 'pose': 'rest'}                  | BAD_REQUEST   | indent what belongs to it
          {'pose': 'nap'}                                 | BAD_REQUEST   | step 2: no pose nap
          {'pose': 'far'}                                 | OUT_OF_RANGE  | step 2 (pose 'far'): a: 100
          {'pose': {'nose': 1}}                           | UNKNOWN_SERVO | step 2 (move): no servo is called 'nose'
          {'pose': {'wheel': 1}}                          | WRONG_MODE    | wheel is not in a position mode
          {'nudge': {'by_deg': 1, 'speed': 2}}            | BAD_REQUEST   | unknown key 'speed'
          {'set': {}}                                     | BAD_REQUEST   | commands no servo
          {'set': {'a': {}}}                              | BAD_REQUEST   | is empty
          {'set': {'a': {'torqe': true}}}                 | BAD_REQUEST   | did you mean 'torque'?
          {'set': {'b': {'led': 'purple'}}}               | BAD_REQUEST   | step 2 (set)
          {'set': {'a': {'velocity_rpm': 1}}}             | WRONG_MODE    | step 2 (set): a is in position mode
          {'set': {'wheel': {'velocity_rpm': 500}}}       | OUT_OF_RANGE  | step 2 (set): wheel
          {'set': {'gripper': {'position_deg': 1}}}       | BAD_REQUEST   | position_mm
          {'set': {'a': {'mode': 'velocity'}}}            | TORQUE_ON     | set torque false first
          {'set': {'arm': {'torque': true}, 'a': {'torque': false}}}  | BAD_REQUEST | a is given two values of 'torque'
          {'set': {'arm': {'torque': false}}}, {'pose': 'rest'}       | TORQUE_OFF  | step 3 (pose 'rest'):
          {'set': {'a': {'max_velocity_rpm': 1}}}, {'pose': {'a': 30}, 'duration_s': 2}  | OUT_OF_RANGE | step 3 (move): a would reach 4.69 rpm at 1 s, but its limits and caps allow 0.916
          {'set': {'a': {'position_deg': 80}}}, {'pose': {'a': 0}, 'duration_s': 0.3}    | OUT_OF_RANGE | step 3 (move): a would reach 83.4 rpm
          {'pose': {'a': 80}}, {'nudge': {'by_deg': 20}}                                 | OUT_OF_RANGE | step 3 (nudge): a: 100
          {'set': {'a': {'torque': false, 'mode': 'velocity'}}}, {'pose': 'rest'}        | WRONG_MODE   | step 3
          {'set': {'b': {'torque': false}}}, {'set': {'b': {'mode': 'velocity', 'torque': true, 'velocity_rpm': 500}}}     | OUT_OF_RANGE | step 3 (set): b
          {'set': {'b': {'torque': false}}}, {'set': {'b': {'mode': 'current', 'torque': true, 'current_a': 50}}}          | OUT_OF_RANGE | step 3 (set): b
          {'set': {'b': {'torque': false}}}, {'set': {'b': {'mode': 'velocity', 'torque': true, 'position_deg': 5}}}       | WRONG_MODE   | step 3 (set): b
          {'set': {'a': {'torque': false, 'mode': 'extended_position'}}}, {'set': {'a': {'torque': true}}}, {'pose': 'far'} | OUT_OF_RANGE | step 4
          """)
  void aLaterStepThatIsWrongIsNamedBeforeTheFirstMoves(
      String steps, ErrorCode code, String message) {
    assertThat(refusal(code, FIRST + steps)).contains(message);
  }

  /** Each form would take a to 100 degrees, so the refusal shows how it was read. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'move': {'servos': {'a': {'position_deg': 100}}, 'duration_s': 9}}",
        "{'Move': {'pose': 'far'}, 'Duration_S': '9'}",
        "{'move': {'a': {'position_deg': 100}}}",
        "{'servos': {'a': {'position_deg': 100}}, 'duration_s': 9}",
        "{'servos': {'a': {'position_deg': 100, 'torque': true}}}",
        "{'by_deg': 100, 'duration_s': 9}",
        "{'nudge': {'by_deg': 100}, 'duration_s': 9}",
        "{'set': {'servos': {'arm': {'position_deg': 100}}, 'timeout_ms': 500}}",
        "{'command': {'a': {'position_deg': 100}}}",
        "{'command': {'servo': 'a', 'position_deg': 100}}",
        "{'servo': 'a', 'set': {'position_deg': 100}}"
      })
  void everyFormOfAStepIsUnderstood(String step) {
    assertThat(refusal(ErrorCode.OUT_OF_RANGE, step)).contains("a: 100", "-90 to 90");
  }

  @Test
  void theWayFromTheLastStepBackToTheFirstIsCheckedToo() {
    String steps = "{'pose': {'a': 1}, 'duration_s': 0.2}, {'pose': {'a': 80}}";

    assertThat(refusal(ErrorCode.OUT_OF_RANGE, steps, "'repeat': 'forever'"))
        .startsWith("step 1 (move) of round 2: a would reach");
    assertThat(
            refusal(
                ErrorCode.TORQUE_OFF,
                "{'pose': 'rest'}, {'set': {'a': {'torque': false}}}",
                "'repeat': 2"))
        .startsWith("step 1 (pose 'rest') of round 2");
  }

  @Test
  void aLoopThatCreepsIsCheckedRoundByRound() {
    assertThat(refusal(ErrorCode.OUT_OF_RANGE, "{'by_deg': 4}", "'repeat': 50"))
        .startsWith("step 1 (nudge) of round 23: a: 9");
  }

  @Test
  void aSequenceNeedsStepsAndAWholeNumberOfRounds() {
    assertThat(refusal(ErrorCode.BAD_REQUEST, "")).contains("steps has 0");
    assertThat(refusal(ErrorCode.OUT_OF_RANGE, "{'wait_s': 1}", "'repeat': 0")).contains("forever");
    assertThat(refusal(ErrorCode.BAD_REQUEST, "{'wait_s': 1}", "'repeat': 1.5")).contains("whole");
    refusal(ErrorCode.TOO_LARGE, "{'wait_s': 0},".repeat(1000) + "{'wait_s': 0}");
  }
}
