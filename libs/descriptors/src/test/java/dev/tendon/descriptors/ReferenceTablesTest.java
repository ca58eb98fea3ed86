package dev.tendon.descriptors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares the shipped models with the published tables, cell by cell. */
class ReferenceTablesTest {
  private static final Path REFERENCE = Path.of(System.getProperty("tendon.reference", ""));
  private static final Set<String> NOT_NUMBERS =
      Set.of("name", "layout", "operating_modes", "source");

  @BeforeAll
  static void needsTheReference() {
    assumeTrue(
        Files.exists(REFERENCE.resolve("models.csv")) || System.getenv("CI") != null,
        "the published tables are not at " + REFERENCE);
  }

  static Stream<Named<Map<String, String>>> models() throws IOException {
    return table("models.csv").stream().map(row -> Named.of(row.get("name"), row));
  }

  @Test
  void shipsTheseModelsAndNoOthers() throws IOException {
    assertThat(Shipped.CATALOG.models().stream().map(Model::name))
        .hasSize(43)
        .containsExactlyElementsOf(models().map(Named::getName).sorted().toList());
  }

  @ParameterizedTest
  @MethodSource("models")
  void matchesItsFiguresAndControlTable(Map<String, String> row) throws IOException {
    Model model =
        Shipped.CATALOG.find(Integer.parseInt(row.get("model_number")), 255).orElseThrow();
    assertThat(model.name()).isEqualTo(row.get("name"));
    assertMatches(model, row);
  }

  @ParameterizedTest
  @MethodSource("models")
  void itsWholeRowIsAValidDescriptor(Map<String, String> published) throws IOException {
    Map<String, String> row = new HashMap<>(published);
    row.put("name", "COPY");
    row.put("model_number", "60001");
    String text =
        row.entrySet().stream()
            .map(cell -> cell.getKey() + ": " + cell.getValue())
            .collect(Collectors.joining("\n"));
    assertMatches(Shipped.model(text, 60001), row);
  }

  private static void assertMatches(Model model, Map<String, String> row) throws IOException {
    row.forEach(
        (column, cell) -> {
          if (!NOT_NUMBERS.contains(column)) {
            assertThat(model.figure(column)).as(column).isEqualTo(number(cell));
          }
        });
    assertThat(model.pulsesPerRev()).hasToString(row.get("pulses_per_rev"));
    assertThat(model.rpmPerVelocityUnit())
        .isEqualTo(Double.parseDouble(row.get("rpm_per_velocity_unit")));
    assertThat(model.revPerMin2PerAccelerationUnit())
        .isEqualTo(Double.parseDouble(row.get("rev_per_min2_per_acceleration_unit")));
    assertThat(model.maPerCurrentUnit()).isEqualTo(number(row.get("ma_per_current_unit")));
    assertThat(model.modes().values().stream().map(String::valueOf))
        .containsExactlyInAnyOrder(row.get("operating_modes").split(" ", -1));

    List<Register> expected = new ArrayList<>();
    for (Map<String, String> cells : table("control-tables/" + row.get("layout") + ".csv")) {
      if (!cells.get("note").startsWith("540 models only")
          || row.get("external_ports").equals("3")) {
        expected.addAll(registers(cells, row));
      }
    }
    expected.sort(Comparator.comparingInt(Register::address));
    assertThat(model.registers()).isEqualTo(expected);
  }

  private static List<Register> registers(Map<String, String> cells, Map<String, String> row) {
    String name = cells.get("name");
    int size = Integer.parseInt(cells.get("size"));
    boolean signed = cells.get("signed").equals("true");
    long values = 1L << (8 * size);
    String bounded = name.replaceFirst("^(min|max)_", "");
    Register.Bound min =
        bound(cell(cells.get("min"), row, bounded + "_min"), signed ? -values / 2 : 0);
    Register.Bound max =
        bound(cell(cells.get("max"), row, bounded + "_max"), signed ? values / 2 - 1 : values - 1);
    String initial = cell(cells.get("initial"), row, name);
    String[] unit = unit(cells.get("unit"), name, row).split(" ", -1);
    Matcher block = Pattern.compile("count=(\\d+);").matcher(cells.get("note"));
    int count = block.lookingAt() ? Integer.parseInt(block.group(1)) : 1;
    List<Register> registers = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int cut = name.lastIndexOf('_') + 1;
      long step = name.startsWith("indirect_address") ? i : 0;
      registers.add(
          new TableEntry(
              i == 0 ? name : name.substring(0, cut) + (Integer.parseInt(name.substring(cut)) + i),
              Integer.parseInt(cells.get("address")) + i * size,
              size,
              signed,
              cells.get("access").equals("RW"),
              cells.get("area").equals("EEPROM"),
              initial.isEmpty()
                  ? OptionalLong.empty()
                  : OptionalLong.of(Long.parseLong(initial) + step),
              min,
              max,
              unit.length == 2 ? Double.parseDouble(unit[0]) : 1,
              unit[unit.length - 1]));
    }
    return registers;
  }

  private static String unit(String cell, String register, Map<String, String> row) {
    if (!cell.equals("model")) {
      return cell;
    }
    return switch (register) {
      case "moving_threshold", "velocity_limit", "goal_velocity", "present_velocity" ->
          row.get("rpm_per_velocity_unit") + " rpm";
      case "acceleration_limit", "goal_acceleration" ->
          row.get("rev_per_min2_per_acceleration_unit") + " rev/min^2";
      case "pwm_slope" -> row.get("mv_per_ms_per_pwm_slope_unit") + " mV/ms";
      default -> row.get("ma_per_current_unit") + " mA";
    };
  }

  private static String cell(String cell, Map<String, String> row, String column) {
    return cell.equals("model") ? row.get(column) : cell;
  }

  private static Register.Bound bound(String cell, long ofType) {
    if (cell.matches("-?\\d+")) {
      return new Register.Bound(Long.parseLong(cell), null, false);
    }
    return new Register.Bound(
        ofType, cell.isEmpty() ? null : cell.replace("-", ""), cell.startsWith("-"));
  }

  private static OptionalDouble number(String cell) {
    return cell.isEmpty() ? OptionalDouble.empty() : OptionalDouble.of(Double.parseDouble(cell));
  }

  private static List<Map<String, String>> table(String file) throws IOException {
    List<String> lines = Files.readAllLines(REFERENCE.resolve(file));
    String[] columns = lines.get(0).split(",", -1);
    List<Map<String, String>> rows = new ArrayList<>();
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", columns.length);
      rows.add(
          IntStream.range(0, columns.length)
              .boxed()
              .collect(Collectors.toMap(i -> columns[i], i -> cells[i])));
    }
    return rows;
  }
}
