package dev.tendon.descriptors;

import static dev.tendon.descriptors.Shipped.ACME;
import static dev.tendon.descriptors.Shipped.OWN_LAYOUT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongDescriptorsTest {
  private static void assertRejected(String text, int line, String cause) {
    Shipped.Outcome outcome = Shipped.load(text);
    assertThat(outcome.faults())
        .singleElement()
        .asString()
        .startsWith("acme.servo.yaml line " + line + ": ")
        .contains(cause);
    assertThat(outcome.catalog().models()).isEqualTo(Shipped.CATALOG.models());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      pulses_per_rv: 5                                      | did you mean 'pulses_per_rev'?
      pulses_per_rev: 0                                     | must be from 1
      pulses_per_rev:                                       | has no value
      pulses_per_rev: 100,000                               | no comma
      rpm_per_velocity_unit: -1                             | above 0
      rpm_per_velocity_unit: .nan                           | finite number
      name: TWICE                                           | duplicate key
      abstract: maybe                                       | true or false
      format: 2                                             | newer than this Tendon
      layout: proo                                          | did you mean 'pro'?
      layout: H42-20-S300-R                                 | is a model, not a layout
      operating_modes: 1 2                                  | unknown mode '2'
      operating_modes: []                                   | at least one
      operating_modes: {position: 3, velocity: 3}           | two modes have the value 3
      operating_modes: [position, pwm]                      | missing role 'goal_pwm'
      faults: []                                            | from 1 to 32 bits
      faults: overload                                      | must be a list
      faults: [overload, Overload]                          | two bits are called 'overload'
      faults: [5]                                           | is not a fault name
      time_profile_mask: 256                                | must be from 0 to 255
      profile_time_max_ms: 0                                | must be from 1
      baud_rate: 9                                          | outside its range, 0 to 8
      temperature_limit: 300                                | does not fit
      torque_limit_max: 10                                  | outside its range
      min_position_limit: 300000                            | is above max_position_limit
      ram_start: 700                                        | must be RAM
      features: {fast_reed: true}                           | did you mean 'fast_read'?
      features: {fast_read: {min_firmware: 9, max_firmware: 8}} | is above max_firmware
      roles: {goal_position: gaol_position}                 | did you mean 'goal_position'?
      roles: {torque_enable: none}                          | missing role 'torque_enable'
      roles: {goal_velocity: none}                          | velocity mode cannot be driven or stopped
      roles: {goal_current: goal_position}                  | cannot share a register
      registers: {present_position: none}                   | missing role 'present_position'
      registers: {fan: none}                                | no register 'fan'
      registers: {led_red: }                                | needs keys
      registers: {fan: {address: 597, size: 1}}             | 'goal_position' (596 to 599) and 'fan' (597) overlap
      registers: {fan: {address: 50, size: 1}}              | 'indirect_address_1' (49 to 50)
      registers: {fan: {address: 65535, size: 2}}           | past the last address
      registers: {fan: {address: 566, size: 3}}             | size must be 1 or 2 or 4
      registers: {fan: {size: 1}}                           | needs an address and a size
      registers: {fan: {address: 566, size: 1, max: top}}   | limited by 'top'
      registers: {a/b: {address: 566, size: 1}}             | not a register name
      registers: {indirect_data_1: {address: 566, size: 1}} | is kept for the entries
      registers: {led_red: {unit: <b>}}                     | unit must be like
      registers: {led_red: {min: 9, max: 8}}                | above its max
      registers: {goal_position: {access: R}}               | is read-only
      registers: {goal_position: {area: EEPROM}}            | must be RAM
      registers: {goal_position: {size: 2}}                 | could not hold every position
      registers: {goal_velocity: {min: 1, initial: 1}}      | must take the value 0
      registers: {operating_mode: {max: 3}}                 | must take the value 4
      registers: {torque_enable: {max_firmware: 40}}        | from firmware 41, missing role 'torque_enable'
      registers: {present_temperature: {address: 900}}      | spread over 291 bytes
      indirect: [{count: 2, address: 49}]                   | missing key 'data'
      indirect: [{count: 2, address: 49, data: 596}]        | overlap
      """)
  void aWrongLineIsNamed(String line, String cause) {
    assertRejected(ACME + line + "\n", 4, cause);
  }

  @Test
  void wrongHeadsAreNamed() {
    assertRejected("", 1, "missing key 'name'");
    assertRejected("name: A\nextends: H42-20-S300-R", 1, "missing key 'model_number'");
    assertRejected("name: A\nmodel_number: 9", 1, "has no registers");
    assertRejected("name: A\nmodel_number: 9\nlayout: pro", 1, "missing key 'pulses_per_rev'");
    assertRejected(ACME + "abstract: true", 2, "has no model_number");
    assertRejected(ACME.replace("ACME-54", "../<b>"), 1, "not a model name");
    assertRejected(ACME.replace("60001", "65536"), 2, "from 0 to 65535");
    assertRejected(ACME.replace("60001", "51200"), 2, "clashes with H42-20-S300-R");
    assertRejected(ACME.replace("60001", "54024"), 2, "clashes with H54-200-S500-R");
    assertRejected(ACME.replace("S500-R", "S500"), 3, "which is not loaded");
    assertRejected(ACME.replace("H54-200-S500-R", "ACME-54"), 3, "cycle: ACME-54 -> ACME-54");
    assertRejected(ACME + "\tpulses_per_rev: 5", 4, "tab");
    assertRejected("newer_key: 1\nformat: 2", 2, "update Tendon");
  }

  @Test
  void aNewLayoutMustBeComplete() {
    assertRejected(
        OWN_LAYOUT.replace("{position: 7}", "{position: 7, velocity: 1}"),
        5,
        "missing role 'goal_velocity'");
    assertRejected(OWN_LAYOUT.replace("  id: {address: 7, size: 1}\n", ""), 9, "missing role 'id'");
    assertRejected(OWN_LAYOUT.replace("ram_start: 32", ""), 10, "EEPROM or RAM");
    assertRejected(
        OWN_LAYOUT + "  present_current: {address: 38, size: 2}", 18, "ma_per_current_unit");
  }

  @Test
  void sizesAreLimited() {
    assertRejected(
        ACME + "registers:\n" + lines(1025, "  r%d: {address: 1%<04d, size: 1}"),
        4,
        "limit of 1024 registers");
    assertRejected(
        ACME + "registers:\n" + lines(20, "  r%d: {address: 1%<04d, size: 1, min_firmware: %<d}"),
        1,
        "limit of 16 firmware ranges");
    assertRejected(
        ACME + "indirect:\n" + lines(2, "  - {count: 600, address: 1%d000, data: 2%<d000}"),
        4,
        "limit of 1024 indirect");
    assertRejected(ACME + "registers: " + "[".repeat(5000), 4, "32 levels");
    DescriptorFile huge =
        DescriptorFile.read("big", "big", () -> new ByteArrayInputStream(new byte[2 << 20]));
    assertThat(Shipped.load(huge).faults())
        .singleElement()
        .asString()
        .contains("big is over the limit of 1 MiB");
  }

  private static String lines(int count, String format) {
    return IntStream.range(0, count).mapToObj(format::formatted).collect(Collectors.joining("\n"));
  }
}
