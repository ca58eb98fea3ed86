package dev.tendon.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.formats.yaml.Yaml;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.math.BigDecimal;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Whatever arrives, a reader gives a value or a one-line refusal. */
class ReadersFuzzTest {
  private static final String SEED = "20260101";

  @Provide
  Arbitrary<String> documents() {
    return Arbitraries.of(
            "{",
            "}",
            "[",
            "]",
            ",",
            ":",
            ": ",
            "\"",
            "'",
            "\"a\"",
            "a",
            "b: ",
            "\n",
            "\n  ",
            " ",
            "\t",
            "- ",
            "? ",
            "&x ",
            "*x",
            "<<: ",
            "!",
            "!!",
            "!!str ",
            "|",
            ">",
            "|9",
            "#",
            "%",
            "%YAML ",
            "%TAG ",
            "---",
            "...",
            "\\",
            "\\u",
            "\\U",
            "\\x",
            "FFFFFFFF",
            "d800",
            "0",
            "1",
            "-",
            ".",
            "e",
            "1e999",
            "null",
            "true",
            "\0",
            "\u0085",
            "\uFEFF",
            "🤖",
            "@")
        .list()
        .ofMaxSize(14)
        .map(pieces -> String.join("", pieces));
  }

  @Property(seed = SEED, tries = 5000)
  void yaml(@ForAll("documents") String text) {
    valueOrRefusal(() -> Yaml.parse(text, "f"), "f line ");
  }

  @Property(seed = SEED, tries = 5000)
  void json(@ForAll("documents") String text) {
    valueOrRefusal(
        () -> {
          String written = Json.text(Json.parse(text.getBytes(UTF_8)));
          assertThat(Json.text(Json.parse(written))).isEqualTo(written);
        },
        "");
  }

  @Property(seed = SEED)
  void bytes(@ForAll byte[] bytes) {
    valueOrRefusal(() -> Json.parse(bytes), "");
    valueOrRefusal(() -> Yaml.parse(Text.decode(bytes, "f"), "f"), "f line ");
  }

  @Provide
  Arbitrary<String> numerals() {
    return Arbitraries.strings().withChars("00112299+-.,eE ").ofMaxLength(8);
  }

  @Property(seed = SEED, tries = 5000)
  void aWholeNumberIsExactlyWhatWasTyped(@ForAll("numerals") String typed) {
    valueOrRefusal(
        () ->
            assertThat(BigDecimal.valueOf(Values.raw(typed, "x")))
                .isEqualByComparingTo(typed.strip()),
        "x must be ");
  }

  @Property(seed = SEED)
  void anyTextSurvivesJson(@ForAll String text) {
    assertThat(Json.parse(Json.bytes(Map.of(text, text)))).isEqualTo(Map.of(text, text));
  }

  private static void valueOrRefusal(Runnable read, String start) {
    try {
      read.run();
    } catch (TendonException e) {
      assertThat(e.getMessage())
          .startsWith(start)
          .doesNotContainPattern("\\p{Cc}")
          .hasSizeLessThan(700);
    }
  }
}
