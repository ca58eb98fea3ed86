package dev.tendon.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.formats.json.Json;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordsTest {
  private static final Predicate<String> SERVOS = Set.of("a", "b")::contains;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a torque=true position_deg=-90.5   | {"a":{"torque":true,"position_deg":-90.5}}
      a mode velocity velocity_rpm -3    | {"a":{"mode":"velocity","velocity_rpm":-3}}
      a {"led":[1,2,3]} torque=ON        | {"a":{"led":[1,2,3],"torque":"ON"}}
      a b torque on                      | {"a":{"torque":"on"},"b":{"torque":"on"}}
      a,b led=#ff0000 b position_raw=007 | {"a":{"led":"#ff0000"},"b":{"led":"#ff0000","position_raw":"007"}}
      a led=true typo position_deg=90,5  | {"a":{"led":true},"typo":{"position_deg":"90,5"}}
      """)
  void pairsGoToTheServosBeforeThem(String line, String json) {
    assertThat(Json.text(Words.pairsByServo(List.of(line.split(" ")), SERVOS))).isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource({
    "torque=on, name the servo first",
    "a, nothing follows 'a'",
    "a torque=on b, nothing follows 'b'",
    "a torque, 'torque'' has no value'",
    "a torque=on torque=off, given twice"
  })
  void slipsAreNamed(String line, String message) {
    assertThatThrownBy(() -> Words.pairsByServo(List.of(line.split(" ")), SERVOS))
        .hasMessageContaining(message);
  }

  @Test
  void namesGoToTheServosBeforeThem() {
    assertThat(Json.text(Words.namesByServo(List.of("x", "a", "id,led", "b"), SERVOS)))
        .isEqualTo("{\"x\":[\"id\",\"led\"],\"a\":[\"id\",\"led\"],\"b\":[]}");
  }
}
