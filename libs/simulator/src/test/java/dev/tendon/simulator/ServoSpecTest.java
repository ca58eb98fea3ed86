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

  @Test
  void readsLoadsAndStartsBetweenTheirStops() {
    SimBus bus = new SimBus(new ManualClock());
    bus.add(
        Host.CATALOG,
        "1=H54-200-S500-R(A)@12: Mass-Kg = 2 lever_m=3e-1, 2=XM430-W350:min_deg=45,3=H42-20");
    assertThat(bus.servo(1).load()).contains(Load.BARE.withWeight(2, 0.3));
    assertThat(bus.servo(2).shaftDegrees()).isEqualTo(45);
    assertThat(bus.servo(3).load()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "'', no simulated servos",
    "XM430-W350, write ID=MODEL",
    "253=XM430-W350, 0 to 252",
    "4-2=XM430-W350, lower one first",
    "1=XM430-W350@256, 0 to 255",
    "1=XM430-W351, did you mean 'XM430-W350'",
    "1=XM430-W350:, the load is empty",
    "1=XM430-W350:mass=2, did you mean 'mass_kg'",
    "1=XM430-W350:mass_kg=2, both mass_kg and lever_m",
    "1=XM430-W350 max_deg=2, a colon before each figure",
    "'1=XM430-W350:min_deg=0,max_deg=2', a colon before each figure",
    "'1=XM430-W350:friction_nm=0,5', cannot read the servo '5'",
    "1=XM430-W350:friction_nm, friction_nm has no value",
    "1=XM430-W350:friction_nm=NaN, a finite number",
    "1=XM430-W350:friction_nm=-1, from 0 to 10000",
    "1=XM430-W350:inertia_kg_m2=0, from 0.000001 to",
    "1=XM430-W350:max_deg=1:max_deg=2, given twice",
    "1=XM430-W350:min_deg=2:max_deg=1, min_deg 2 is above max_deg 1",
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
