package dev.tendon.formats.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class YamlTest {
  private static YamlValue at(String text, String key) {
    return Yaml.parse(text, "f").entries().get(key);
  }

  @Test
  void leavesScalarsAsTextUntilAsked() {
    assertThat(at("a: no", "a").text()).isEqualTo("no");
    assertThat(at("a: no", "a").flag()).isFalse();
    assertThat(at("a: 010", "a").integer(0, 99)).isEqualTo(10);
    assertThat(at("a: 'null'", "a").text()).isEqualTo("null");
    assertThat(at("# note\n\na:\n", "a").line()).isEqualTo(3);
  }

  @Test
  void takesACapitalisedKey() {
    assertThat(Yaml.parse("Min Deg: 1", "f").entries(List.of("min_deg")))
        .containsOnlyKeys("min_deg");
  }

  @Test
  void mergesAnchorsUnderAMappingsOwnKeys() {
    Map<String, YamlValue> merged =
        at("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}", "c").entries();
    assertThat(Stream.of("x", "y", "z").map(key -> merged.get(key).text()))
        .containsExactly("3", "1", "2");
  }

  @Test
  void takesAnEmojiAtAnyOffset() {
    for (int padding = 1010; padding < 1040; padding++) {
      assertThat(at("#" + "x".repeat(padding) + "🤖\na: 1", "a").text()).isEqualTo("1");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a:/^b: 1                | f line 2: YAML does not allow a tab
          a:\u00A01/b: 2            | f line 1: a no-break space
          a: 1/a: 2               | f line 2: duplicate key 'a'
          a: 1/A: 2               | f line 2: duplicate key 'a'
          a: 1/---/a: 2           | f line 2: a second document
          a: 1/b: !secret x       | f line 2: tags are not supported
          a: 1/b: *c              | f line 2: no anchor 'c'
          a: &a [*a]              | f line 1: no anchor 'a'
          a: 1/b: [1,/            | f line 3: not valid YAML
          {a: 90,5}               | f line 1: a comma cuts off '5'
          {a:1}                   | f line 1: unknown key starting 'a:'; put a space
          {<<: {a: 1}, <<: {b: 1}} | f line 1: duplicate key '<<'
          """)
  void namesTheLineAndTheCause(String typed, String start) {
    String text = typed.replace('/', '\n').replace('^', '\t');
    assertThatThrownBy(() -> Yaml.parse(text, "f").entries(List.of("a", "b")))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith(start);
  }

  @Test
  void refusesAnAliasBomb() {
    StringBuilder bomb = new StringBuilder("k0: &k0 [x, x]\n");
    for (int i = 1; i < 12; i++) {
      bomb.append("k%d: &k%d [%s]\n".formatted(i, i, ("*k" + (i - 1) + ",").repeat(9)));
    }
    assertThatThrownBy(() -> Yaml.parse(bomb.toString(), "f"))
        .hasMessageStartingWith("f line 6: too large");
  }

  @Test
  void nestsThirtyTwoDeepAndNoFurtherEvenThroughAnAlias() {
    assertThat(Yaml.parse("[".repeat(32) + "]".repeat(32), "f").isList()).isTrue();
    assertThatThrownBy(() -> Yaml.parse("[".repeat(500_000), "f"))
        .hasMessageContaining("32 levels");
    String deep = "a: &a " + "[".repeat(31) + "]".repeat(31);
    assertThat(at(deep + "\nb: *a", "b").isList()).isTrue();
    assertThatThrownBy(() -> Yaml.parse(deep + "\nb: [*a]", "f"))
        .hasMessage("f line 2: nesting is deeper than the limit of 32 levels");
  }
}
