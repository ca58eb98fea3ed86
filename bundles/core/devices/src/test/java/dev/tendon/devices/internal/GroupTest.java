package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A group's name in place of a servo's. */
class GroupTest extends VirtualFixture {
  private static final String FILE =
      """
      servos: {a: {id: 1, max_deg: 20}, b: {id: 2}, twin: {id: 3, shadows: b}}
      groups: {arm: [b, a]}
      """;

  @BeforeEach
  void start() {
    prepare("1-4=" + XM).declare(FILE).start();
  }

  private Map<String, Map<String, Object>> message(String... namesAndCommands) {
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    for (int i = 0; i < namesAndCommands.length; i += 2) {
      commands.put(namesAndCommands[i], TestNode.parse(namesAndCommands[i + 1]));
    }
    return commands;
  }

  @Test
  void allHoldsEveryJointUnlessAServoHasThatName() {
    assertThat(node.robot().groups())
        .isEqualTo(Map.of("arm", List.of("b", "a"), "all", List.of("a", "b", "main-4")));
    node.declare("servos: {all: {id: 2}}");
    assertThat(node.robot().groups()).isEmpty();
    node.set("all", "{'torque':true}");
    assertThat(node.bus.servos())
        .extracting(servo -> servo.get("torque_enable"))
        .containsExactly(0L, 1L, 0L, 0L);
  }

  @Test
  void aCommandReachesEveryMemberOrNone() {
    node.refused(
        ErrorCode.OUT_OF_RANGE, () -> node.set("arm", "{'torque':true,'position_deg':30}"));
    await(node.robot().command(message("arm", "{'torque':true}", "b", "{'position_deg':45}")));
    pass(1);
    assertThat(sim(2).shaftDegrees()).isCloseTo(45, within(0.1));
    assertThat(node.bus.servos())
        .extracting(servo -> servo.get("torque_enable"))
        .containsExactly(1L, 1L, 1L, 0L);
  }

  @Test
  void twoValuesForOneJointAreRefused() {
    assertThat(
            node.refused(
                ErrorCode.BAD_REQUEST,
                () ->
                    await(
                        node.robot()
                            .command(message("all", "{'torque':true}", "a", "{'Torque':false}")))))
        .contains("a is given 'torque' twice");
  }

  @Test
  void aJointThatWasNeverFoundHoldsUpAllButAHalt() {
    node.set("all", "{'torque':true}");
    node.declare("servos: {lost: {id: 9}}");
    assertThat(node.refused(ErrorCode.OFFLINE, () -> node.set("all", "{'position_deg':5}")))
        .contains("lost");
    assertThat(failureOf(node.robot().command(message("all", "{'torque':false}"))))
        .hasMessageContaining("lost");
    assertThat(node.bus.servos()).allMatch(servo -> servo.get("torque_enable") == 0);
  }

  @Test
  void readsAndWritesIncludeTheShadows() {
    node.robot().write(Map.of("arm", Map.of("temperature_limit", 66L)));
    assertThat(node.robot().read(Map.of("all", List.of("temperature_limit"))))
        .isEqualTo(Map.of("a", limit(66), "b", limit(66), "twin", limit(66), "main-4", limit(80)));
  }

  private static Map<String, Long> limit(long celsius) {
    return Map.of("temperature_limit", celsius);
  }

  @Test
  void whatTakesOneServoNamesTheMembers() {
    assertThat(node.refused(ErrorCode.BAD_REQUEST, () -> node.robot().servo("arm")))
        .contains("is a group", "b, a");
    assertThat(node.refused(ErrorCode.UNKNOWN_SERVO, () -> node.set("arms", "{'led':true}")))
        .contains("did you mean 'arm'");
  }

  @Test
  void aCheckRefusesAsACommandWouldAndSendsNothing() {
    node.refused(
        ErrorCode.TORQUE_OFF, () -> node.robot().check(message("arm", "{'position_deg':5}")));
    int writes = node.bus.journal().writes().size();
    node.robot().check(message("arm", "{'torque':true,'position_deg':5}"));
    pass(0.1);
    assertThat(node.bus.journal().writes()).hasSize(writes);
  }
}
