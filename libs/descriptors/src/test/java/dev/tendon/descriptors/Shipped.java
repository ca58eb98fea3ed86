package dev.tendon.descriptors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The descriptors of this checkout, and users' files beside them. */
final class Shipped {
  static final Path ROOT = Path.of(System.getProperty("tendon.root"));
  static final List<DescriptorFile> FILES =
      Catalogs.read(List.of(ROOT.resolve("bundles/models")), fault -> fail(fault));
  static final Catalog CATALOG = Catalogs.fromPaths(List.of(ROOT.resolve("bundles/models")));

  /** Three lines, so that what a test adds starts on line 4. */
  static final String ACME = "name: ACME-54\nmodel_number: 60001\nextends: H54-200-S500-R\n";

  static final String OWN_LAYOUT =
      """
      name: TINY
      model_number: 60002
      pulses_per_rev: 1000
      rpm_per_velocity_unit: 0.5
      operating_modes: {position: 7}
      baud_rates: [57600, 1000000]
      ram_start: 32
      roles: {goal_position: target}
      registers:
        id: {address: 7, size: 1}
        baud_rate: {address: 8, size: 1}
        operating_mode: {address: 9, size: 1}
        min_position_limit: {address: 10, size: 2, signed: true}
        max_position_limit: {address: 12, size: 2, signed: true}
        torque_enable: {address: 32, size: 1}
        target: {address: 34, size: 2, signed: true}
        present_position: {address: 36, size: 2, signed: true, access: R}
      """;

  private static final ModelLibrary LIBRARY = new ModelLibrary();

  private Shipped() {}

  record Outcome(Catalog catalog, List<String> faults) {}

  /** Loads one file beside the shipped ones. */
  static synchronized Outcome load(DescriptorFile file) {
    List<String> faults = new ArrayList<>();
    LIBRARY.update(FILES, fault -> fail(fault));
    LIBRARY.update(Stream.concat(FILES.stream(), Stream.of(file)).toList(), faults::add);
    return new Outcome(LIBRARY.catalog(), faults);
  }

  static Outcome load(String text) {
    return load(lone("acme.servo.yaml", text));
  }

  static Model model(String text, int number) {
    Outcome outcome = load(text);
    assertThat(outcome.faults()).isEmpty();
    return outcome.catalog().find(number, 255).orElseThrow();
  }

  static DescriptorFile lone(String name, String text) {
    return new DescriptorFile(name, name, text, null);
  }
}
