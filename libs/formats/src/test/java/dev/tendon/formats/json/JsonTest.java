package dev.tendon.formats.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonTest {
  @Test
  void takesAMarkATrailingNewlineAndUtf16() {
    Object expected = Map.of("a", List.of(1L, true, "é"));
    String typed = "{\"a\": [1, true, \"é\"]}\r\n";
    assertThat(Json.parse(("\uFEFF" + typed).getBytes(UTF_8))).isEqualTo(expected);
    assertThat(Json.parse("\uFEFF" + typed)).isEqualTo(expected);
    assertThat(Json.parse(typed.getBytes(UTF_16))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {"a": 1, "a": 2} | Duplicate field 'a'
          {"a": 90,5}      | line 1, column 10
          {"a": NaN}       | NaN
          {'a': 1}         | double-quote
          {"a": 1} {}      | more follows
          {"a": [1         | end-of-input
          ~ ~              | empty
          """)
  void refusesWithTheCause(String typed, String cause) {
    assertThatThrownBy(() -> Json.parse(typed))
        .isInstanceOf(TendonException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("Feature");
  }

  @Test
  void keepsARefusalOnOneLine() {
    assertThatThrownBy(() -> Json.parse("{\"a\\nb\": 1, \"a\\nb\": 2}"))
        .hasMessageEndingWith("'a?b'");
  }

  @Test
  void nestsThirtyTwoDeepAndNoFurther() {
    assertThat(Json.parse("[".repeat(32) + "]".repeat(32))).isInstanceOf(List.class);
    assertTooLarge("[".repeat(33) + "]".repeat(33));
    assertTooLarge("{\"a\":".repeat(100_000));
  }

  @Test
  void refusesHugeMessagesAndNumbers() {
    assertTooLarge("\"" + "x".repeat(1 << 20) + "\"");
    assertTooLarge("9".repeat(100_000));
    assertTooLarge("1e99999999999");
  }

  @Test
  void aHugeExponentCostsNothing() {
    Object huge = Json.parse("1e999999999");
    Object tiny = Json.parse("1e-999999999");
    assertThatThrownBy(() -> Values.raw(huge, "x")).hasMessageContaining("finite");
    assertThatThrownBy(() -> Values.raw(tiny, "x")).hasMessageContaining("whole");
    assertThat(Json.text(huge)).isEqualTo("1E+999999999");
  }

  @Test
  void writesOnlyValidJson() {
    assertThat(Json.text(Arrays.asList(Double.NaN, Float.POSITIVE_INFINITY, null, 0.1, "\"\n")))
        .isEqualTo("[null,null,null,0.1,\"\\\"\\n\"]");
  }

  private static void assertTooLarge(String text) {
    assertThatThrownBy(() -> Json.parse(text))
        .isInstanceOfSatisfying(
            TendonException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.TOO_LARGE));
  }
}
