package dev.tendon.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"90", "90.0", "90.", "9e1", "+90", " 90\n", "\uFEFF90", "90\u00A0", "090"})
  void takesNinetyHoweverItIsTyped(String typed) {
    assertThat(Values.number(typed, "x")).isEqualTo(90.0);
    assertThat(Values.raw(typed, "x")).isEqualTo(90);
  }

  @Test
  void takesATypographicMinus() {
    assertThat(Values.raw("\u221290", "x")).isEqualTo(-90);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NaN", "Infinity", "1e999", "", "90d", "0x1p3", "9 0", "90deg", "--9"})
  void refusesWhatIsNoFiniteNumber(String typed) {
    assertThatThrownBy(() -> Values.number(typed, "position_deg"))
        .hasMessage("position_deg must be a finite number, not '" + typed + "'");
  }

  @Test
  void neverGuessesWhatACommaMeans() {
    assertThatThrownBy(() -> Values.number("90,5", "x")).hasMessageContaining("decimal point");
    assertThatThrownBy(() -> Values.raw("57,600", "x")).hasMessageContaining("no comma");
  }

  @Test
  void refusesASwitchOrNothingAsANumber() {
    assertThatThrownBy(() -> Values.number(true, "x")).hasMessageEndingWith("not true");
    assertThatThrownBy(() -> Values.raw(null, "x")).hasMessageEndingWith("not null");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.5", "1e-999", "1.00000000000000000001"})
  void refusesAFractionForARawValue(String typed) {
    assertThatThrownBy(() -> Values.raw(typed, "x")).hasMessageContaining("whole number");
    assertThatThrownBy(() -> Values.raw(new BigDecimal(typed), "x"))
        .hasMessageContaining("whole number");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e99", "4294967296", "-2147483649"})
  void refusesRatherThanWraps(String typed) {
    assertThatThrownBy(() -> Values.raw(typed, "x"))
        .hasMessageContaining("from -2147483648 to 4294967295")
        .isInstanceOfSatisfying(
            TendonException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.OUT_OF_RANGE));
  }

  @Test
  void keepsEveryDigitOfALargeWholeNumber() {
    assertThat(Values.integer("9007199254740993", "x", 0, Long.MAX_VALUE))
        .isEqualTo(9_007_199_254_740_993L);
  }

  @ParameterizedTest
  @CsvSource({"ON,true", "True,true", "1,true", "yes,true", "OFF,false", "False,false", "0,false"})
  void takesASwitchHoweverItIsTyped(String typed, boolean meant) {
    assertThat(Values.flag(typed + "\n", "torque")).isEqualTo(meant);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2", "-1", "", "tru", "0.5"})
  void refusesAnyOtherSwitch(String typed) {
    assertThatThrownBy(() -> Values.flag(typed, "torque"))
        .hasMessageStartingWith("torque must be true or false");
  }

  @Test
  void matchesKeysWhateverTheirCaseButEachOnlyOnce() {
    List<String> known = List.of("position_deg", "torque");
    assertThat(Values.withKeys(Map.of("Position Deg", 1), known))
        .isEqualTo(Map.of("position_deg", 1));
    assertThatThrownBy(() -> Values.withKeys(Map.of("torque", 1, "Torque", 0), known))
        .hasMessage("duplicate key 'torque'; give it once");
    assertThatThrownBy(() -> Values.withKeys(Map.of("postion_deg", 1), known))
        .hasMessage("unknown key 'postion_deg'; did you mean 'position_deg'?");
  }
}
