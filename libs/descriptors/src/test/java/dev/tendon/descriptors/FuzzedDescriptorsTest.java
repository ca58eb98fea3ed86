package dev.tendon.descriptors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.BitSet;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Whatever a file holds, it yields a sound model or one located fault, and nothing else. */
class FuzzedDescriptorsTest {
  @Property(tries = 400, seed = "1")
  void anyDamageToTheText(@ForAll("damaged") String text) {
    assertSoundOrRejected(text);
  }

  @Property(tries = 1500, seed = "2")
  void anyValueUnderAnyKey(@ForAll("entries") String entry) {
    assertSoundOrRejected(Shipped.ACME + entry);
  }

  private static void assertSoundOrRejected(String text) {
    Shipped.Outcome outcome = Shipped.load(text);
    List<Model> added =
        outcome.catalog().models().stream()
            .filter(model -> model.source().equals("acme.servo.yaml"))
            .toList();
    assertThat(outcome.catalog().models()).hasSize(43 + added.size());
    if (added.isEmpty()) {
      assertThat(outcome.faults())
          .singleElement()
          .asString()
          .matches("(?s)acme\\.servo\\.yaml line \\d+: .+");
      return;
    }
    assertThat(outcome.faults()).isEmpty();
    Model model = added.get(0);
    assertThat(model.register(Role.GOAL_POSITION).orElseThrow().writable()).isTrue();
    assertThat(model.register(Role.TORQUE_ENABLE).orElseThrow().eeprom()).isFalse();
    BitSet taken = new BitSet();
    model
        .registers()
        .forEach(register -> taken.set(register.address(), register.address() + register.size()));
    assertThat(taken.cardinality())
        .isEqualTo(model.registers().stream().mapToInt(Register::size).sum());
  }

  @Provide
  Arbitrary<String> damaged() {
    String text = Shipped.OWN_LAYOUT;
    return Combinators.combine(
            Arbitraries.integers().between(0, text.length()),
            Arbitraries.integers().between(0, 30),
            Arbitraries.strings()
                .withChars("{}[]:,-&*!|>'\"#%?\\ \t\n\0\u0085\uD800é019ex.")
                .ofMaxLength(4))
        .as(
            (at, cut, noise) ->
                text.substring(0, at) + noise + text.substring(Math.min(text.length(), at + cut)));
  }

  @Provide
  Arbitrary<String> entries() {
    Arbitrary<String> values =
        Arbitraries.of(
            "",
            "0",
            "1",
            "2",
            "-1",
            "597",
            "65535",
            "4294967295",
            "1e99",
            "0.5",
            "-",
            "none",
            "R",
            "EEPROM",
            "pro",
            "x330",
            "goal_position",
            "-id",
            "velocity",
            "[]",
            "[[1]]",
            "[3, 1]",
            "[{}]",
            "{}",
            "{pwm: 0}",
            "{id: {}}",
            "''",
            "~");
    Arbitrary<String> registers =
        Arbitraries.of("goal_position", "torque_enable", "baud_rate", "operating_mode", "fan");
    return Arbitraries.oneOf(
        Combinators.combine(Arbitraries.of(DescriptorSyntax.KEYS.keySet()), values)
            .as("%s: %s"::formatted),
        Combinators.combine(
                registers, Arbitraries.of(RegisterSyntax.REGISTER_KEYS.keySet()), values)
            .as("registers: {%s: {%s: %s}}"::formatted),
        Combinators.combine(Arbitraries.of(Role.class).map(Role::key), values)
            .as("roles: {%s: %s}"::formatted));
  }
}
