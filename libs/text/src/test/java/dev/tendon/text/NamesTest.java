package dev.tendon.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
  private static final List<String> KNOWN = List.of("id", "torque", "position_deg");

  @ParameterizedTest
  @ValueSource(
      strings = {"Goal Position", "goal-position", " GOAL  POSITION\n", "Goal\u00A0Position"})
  void takesARegisterAsTheManualPrintsIt(String typed) {
    assertThat(Names.key(typed)).isEqualTo("goal_position");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a/b",
        "a+",
        "#",
        "..",
        "<script>",
        "",
        "a b",
        "a\n",
        "-rf",
        "\uFF41",
        "\uD840\uDC00",
        "$SYS",
        "a\\b"
      })
  void refusesANameThatMeansSomethingInATopicPathOrPage(String name) {
    assertThatThrownBy(() -> Names.requireSafe(name, "the name"))
        .hasMessageContaining("is not allowed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"main-1", "left_hip", "Épaule", "肩", "7"})
  void takesNamesInAnyScript(String name) {
    assertThat(Names.requireSafe(name, "the name")).isEqualTo(name);
  }

  @ParameterizedTest
  @CsvSource({"torqe, torque", "positon, position_deg", "position, position_deg", "ids, id"})
  void suggestsTheNearestName(String typed, String meant) {
    assertThat(Names.suggest(typed, KNOWN)).isEqualTo("did you mean '" + meant + "'?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "x", "colour"})
  void listsTheNamesWhenNoneIsNear(String typed) {
    assertThat(Names.suggest(typed, KNOWN)).isEqualTo("choose from id, torque, position_deg");
  }
}
