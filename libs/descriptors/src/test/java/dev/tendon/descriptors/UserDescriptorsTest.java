package dev.tendon.descriptors;

import static dev.tendon.descriptors.Shipped.ACME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserDescriptorsTest {
  private static Model acme(String more) {
    return Shipped.model(ACME + more, 60001);
  }

  private static Register register(Model model, String name) {
    return model.register(name).orElseThrow();
  }

  @Test
  void theSmallestOneInheritsTheRest() {
    Model model = acme("pulses_per_rev: 100000\n");
    assertThat(model.name()).isEqualTo("ACME-54");
    assertThat(model.source()).isEqualTo("acme.servo.yaml");
    assertThat(model.pulsesPerRev()).isEqualTo(100_000);
    assertThat(model.rpmPerVelocityUnit()).isEqualTo(0.00199234);
    assertThat(register(model, "model_number").initial()).hasValue(60001);
    assertThat(register(model, "goal_position").address()).isEqualTo(596);
  }

  @Test
  void figuresCarryThroughToRegistersAndUnits() {
    Model model =
        acme(
            "max_position_limit: 50000\nvelocity_limit: 900\nrpm_per_velocity_unit: 0.5\ntemperature_limit: 60\ncurrent_limit: 77\nposition_limit_min: -300000");
    assertThat(register(model, "max_position_limit").initial()).hasValue(50_000);
    assertThat(register(model, "max_position_limit").min().value()).isEqualTo(-300_000);
    assertThat(register(model, "velocity_limit").initial()).hasValue(900);
    assertThat(register(model, "temperature_limit").initial()).hasValue(60);
    assertThat(register(model, "torque_limit").initial()).hasValue(77);
    assertThat(register(model, "present_velocity").scale()).isEqualTo(0.5);
  }

  @Test
  void anInheritedRangeGivesWayToANewFactoryValue() {
    Model model =
        Shipped.model(
            "name: FINE\nmodel_number: 9\nextends: xm430-w350\npulses_per_rev: 8192\nmax_position_limit: 8191",
            9);
    assertThat(register(model, "max_position_limit").max().value()).isEqualTo(8191);
    assertThat(model.homingOffsetLimit()).isEqualTo(2048);
  }

  @Test
  void addsChangesAndRemovesRegisters() {
    Model model =
        acme(
            "registers:\n  Fan Speed: {address: 566, size: 2, unit: 10 rpm}\n  goal_position: {address: 570}\n  led_red: none\n  velocity_limit: {initial: 5}");
    assertThat(register(model, "fan_speed").scale()).isEqualTo(10);
    assertThat(register(model, "fan_speed").eeprom()).isFalse();
    assertThat(model.register(Role.GOAL_POSITION).orElseThrow().address()).isEqualTo(570);
    assertThat(register(model, "goal_position").max().register()).isEqualTo("max_position_limit");
    assertThat(model.register(Role.LED_RED)).isEmpty();
    assertThat(register(model, "velocity_limit").initial()).hasValue(5);
  }

  @Test
  void anotherLayoutReplacesTheInheritedOne() {
    Model model = Shipped.model(ACME.replace("60001", "9") + "layout: pro-a", 9);
    assertThat(register(model, "goal_position").address()).isEqualTo(564);
    assertThat(model.register("goal_torque")).isEmpty();
    assertThat(model.pulsesPerRev()).isEqualTo(501_923);
  }

  @Test
  void bringsAWholeNewLayout() {
    Model model = Shipped.model(Shipped.OWN_LAYOUT, 60002);
    assertThat(model.registers()).hasSize(8);
    assertThat(model.modes()).isEqualTo(Map.of(Mode.POSITION, 7));
    assertThat(model.register(Role.GOAL_POSITION).orElseThrow().name()).isEqualTo("target");
    assertThat(register(model, "baud_rate").max().value()).isEqualTo(1);
    assertThat(model.maPerCurrentUnit()).isEmpty();
  }

  @Test
  void namesItsOwnFaultsOrKeepsTheUsualOnes() {
    Model own = acme("faults: [Under Voltage, none, stall]");
    assertThat(own.faultNames()).containsExactly("under_voltage", "bit_1", "stall");
    assertThat(own).isEqualTo(acme("faults: [under_voltage, none, stall]")).isNotEqualTo(acme(""));
    assertThat(Shipped.model(Shipped.OWN_LAYOUT, 60002).faultNames())
        .containsExactly(
            "voltage", "hall_sensor", "overheating", "encoder", "electrical_shock", "overload");
  }

  @Test
  void aRegisterCalledShutdownMayHaveAnotherRole() {
    String text =
        Shipped.OWN_LAYOUT
            .replace("torque_enable: {", "shutdown: {")
            .replace("roles: {", "roles: {torque_enable: shutdown, ");
    Model model = Shipped.model(text, 60002);
    assertThat(model.register(Role.TORQUE_ENABLE).map(Register::name)).hasValue("shutdown");
    assertThat(model.register(Role.SHUTDOWN)).isEmpty();
  }

  @Test
  void appliesToAFirmwareRange() {
    Catalog catalog = Shipped.load(ACME + "min_firmware: 10\nmax_firmware: 20").catalog();
    assertThat(
            IntStream.of(9, 10, 20, 21)
                .mapToObj(firmware -> catalog.find(60001, firmware).isPresent()))
        .containsExactly(false, true, true, false);
  }

  @Test
  void refinesItsParentForSomeFirmware() {
    Shipped.Outcome outcome =
        Shipped.load("name: LATE\nmodel_number: 54024\nextends: H54-200-S500-R\nmin_firmware: 90");
    assertThat(outcome.faults()).isEmpty();
    assertThat(outcome.catalog().find(54024, 89).orElseThrow().name()).isEqualTo("H54-200-S500-R");
    assertThat(outcome.catalog().find(54024, 90).orElseThrow().name()).isEqualTo("LATE");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
  void isReadAsPeopleSaveIt(String charset, boolean mark) {
    String text =
        (mark ? "\uFEFF" : "")
            + "---\r\nName: \"ACME-54\" # für den Arm\r\nModel Number: '60001'\r\nEXTENDS: h54-200-s500-r  \r\npulses-per-rev: 1e5";
    byte[] bytes = text.getBytes(Charset.forName(charset));
    DescriptorFile file =
        DescriptorFile.read(
            "acme.servo.yaml", "acme.servo.yaml", () -> new ByteArrayInputStream(bytes));
    assertThat(Shipped.load(file).catalog().find(60001, 1))
        .hasValue(acme("pulses_per_rev: 100000"));
  }
}
