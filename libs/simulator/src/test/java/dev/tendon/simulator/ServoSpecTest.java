package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServoSpecTest {
  @Test
  void forgivesCaseSpaceAndShortNames() {
    assertThat(
            SimBus.of(Host.CATALOG, " 0 = h54-200, 2 - 3=xm430_w350 @ 42,252=H42-20-S300-R (a),\n")
                .servos())
        .map(SimServo::toString)
        .containsExactly(
            "0=H54-200-S500-R@53", "2=XM430-W350@42", "3=XM430-W350@42", "252=H42-20-S300-R(A)@53");
  }

  @ParameterizedTest
  @CsvSource({
    "'', no simulated servos",
    "XM430-W350, write ID=MODEL",
    "253=XM430-W350, 0 to 252",
    "4-2=XM430-W350, lower one first",
    "1=XM430-W350@256, 0 to 255",
    "1=XM430-W351, did you mean 'XM430-W350'",
    "1=XM430, unknown model",
    "'0-252=H42-20,0-252=H42-20,0-252=H42-20', at most 512",
    "'1=XM430-W350,2=?', unknown model"
  })
  void namesWhatIsWrongAndAddsNothing(String list, String message) {
    SimBus bus = new SimBus();
    assertThatThrownBy(() -> bus.add(Host.CATALOG, list))
        .isInstanceOf(TendonException.class)
        .hasMessageContaining(message);
    assertThat(bus.servos()).isEmpty();
  }
}
