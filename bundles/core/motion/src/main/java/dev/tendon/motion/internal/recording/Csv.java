package dev.tendon.motion.internal.recording;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Robot;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A recording as a table: a time and a position for each servo, with the units in or below the
 * header.
 */
public final class Csv {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int MOST_COLUMNS = 2 * Recording.MOST_SERVOS;
  private static final int MOST_TITLE_ROWS = 50;
  private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})+");
  private static final Pattern NUMERIC =
      Pattern.compile("[-+\\u2212]?[\\d.,]+([eE][-+]?\\d+)? ?°?");
  private static final int MOST_WARNINGS = 10;
  private static final Pattern WITH_DECIMAL_COMMA =
      Pattern.compile("[-+\\u2212]?\\d*,\\d+([eE][-+]?\\d+)?°?");

  private final char separator;
  private final Row header;
  private final Column time;
  private final Row units;
  private final List<Row> rows;

  /** A recording, and what its user should know of how the CSV became it. */
  public record Imported(Recording recording, List<String> warnings) {}

  private record Row(long line, List<String> cells) {
    String cell(int index) {
      return index < cells.size() ? cells.get(index) : "";
    }

    List<Column> columns() {
      return IntStream.range(0, cells.size())
          .filter(index -> !cell(index).isEmpty())
          .mapToObj(index -> Column.of(index, cell(index)))
          .toList();
    }

    boolean isUnitsFor(Column time) {
      return Column.unitIn(cell(time.index())).isPresent()
          || cells.stream().flatMapToInt(String::chars).noneMatch(Character::isDigit);
    }
  }

  private Csv(char separator, Row header, Column time, List<Row> body) {
    this.separator = separator;
    this.header = header;
    this.time = time;
    boolean hasUnits = !body.isEmpty() && body.get(0).isUnitsFor(time);
    units = hasUnits ? body.get(0) : new Row(header.line(), List.of());
    rows = body.subList(hasUnits ? 1 : 0, body.size());
  }

  /** Needs no quotes and holds no formula, since servos' names are letters, digits, - and _. */
  public static String write(Recording recording) {
    StringBuilder csv = new StringBuilder("time_s");
    for (int i = 0; i < recording.servos().size(); i++) {
      csv.append(',')
          .append(recording.servos().get(i))
          .append('_')
          .append(recording.types().get(i).positionUnit());
    }
    for (Recording.Sample sample : recording.samples()) {
      csv.append(
          sample.row().stream()
              .map(BigDecimal::toPlainString)
              .collect(Collectors.joining(",", "\n", "")));
    }
    return csv.append('\n').toString();
  }

  /**
   * Reads it as people and spreadsheets save it. Headings are matched to the {@code known} servos.
   */
  static Imported read(String text, Collection<String> known) {
    // A title may well say "time", so a heading with its unit is looked for first.
    Csv csv =
        tables(text, Column::isTime)
            .findFirst()
            .or(
                () ->
                    tables(text, Column::namesTime)
                        .filter(table -> !table.units.cell(table.time.index()).isEmpty())
                        .findFirst())
            .orElseThrow(
                () ->
                    RecordingBuilder.refusal(
                        "the CSV has no header with a time and its unit; start it with a line such as time_s,shoulder_deg,elbow_deg"));
    Recording recording = csv.recording(known);
    return new Imported(recording, csv.warnings(recording, known));
  }

  /** As {@link #read(String, Collection)}, with a group's column given to each of its joints. */
  public static Imported read(String text, Robot robot) {
    Map<String, JointType> found = new LinkedHashMap<>();
    robot.servos().forEach(servo -> found.put(servo.name(), servo.joint().mechanism().type()));
    Imported imported =
        read(
            text,
            Stream.concat(found.keySet().stream(), robot.groups().keySet().stream()).toList());
    Recording table = imported.recording();
    List<String> joints = new ArrayList<>();
    List<Integer> columns = new ArrayList<>();
    for (int i = 0; i < table.servos().size(); i++) {
      JointType type = table.types().get(i);
      for (String joint : robot.members(table.servos().get(i))) {
        JointType own = found.getOrDefault(joint, type);
        if (own != type) {
          throw RecordingBuilder.refusal(
              "the CSV does not give %1$s in %2$s, which is that joint's unit; give it a column %1$s_%2$s"
                  .formatted(joint, own.positionUnit()));
        }
        joints.add(joint);
        columns.add(i);
      }
    }
    RecordingBuilder recording =
        new RecordingBuilder(joints, columns.stream().map(table.types()::get).toList());
    for (Recording.Sample sample : table.samples()) {
      recording.add(sample.seconds(), columns.stream().map(sample.positionsDeg()::get).toList());
    }
    return new Imported(recording.build(), imported.warnings());
  }

  private static Stream<Csv> tables(String text, Predicate<Column> isTime) {
    return SEPARATORS.stream().flatMap(separator -> table(text, separator, isTime).stream());
  }

  /** The table, if a header shows with this separator. */
  private static Optional<Csv> table(String text, char separator, Predicate<Column> isTime) {
    String unmarked = text.startsWith("\uFEFF") ? text.substring(1) : text;
    try (CsvReader<CsvRecord> reader =
        CsvReader.builder().fieldSeparator(separator).ofCsvRecord(unmarked)) {
      Iterator<Row> rows =
          reader.stream()
              .map(
                  row ->
                      new Row(
                          row.getStartingLineNumber(),
                          row.getFields().stream().map(Csv::bare).toList()))
              .filter(row -> row.cells().stream().anyMatch(cell -> !cell.isEmpty()))
              .iterator();
      for (int above = 0; above <= MOST_TITLE_ROWS && rows.hasNext(); above++) {
        Row header = rows.next();
        List<Column> columns = header.columns();
        Optional<Column> time = columns.stream().filter(isTime).findFirst();
        if (columns.size() > 1 && columns.size() <= MOST_COLUMNS && time.isPresent()) {
          List<Row> body = new ArrayList<>();
          // Beside the units, one row too many is enough for the refusal.
          while (rows.hasNext() && body.size() <= Recording.MOST_NUMBERS / 2 + 1) {
            body.add(rows.next());
          }
          return Optional.of(new Csv(separator, header, time.get(), body));
        }
      }
      return Optional.empty();
    } catch (CsvParseException | IOException e) {
      throw RecordingBuilder.refusal(
          "the CSV cannot be split into cells; check its quotes and line ends");
    }
  }

  // Quotes that follow a space are not the format's, and so are still there.
  private static String bare(String cell) {
    String text = Text.strip(cell);
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? Text.strip(text.substring(1, text.length() - 1))
        : text;
  }

  private Recording recording(Collection<String> known) {
    Row at = units;
    try {
      Column clock = time.withUnit(units.cell(time.index()));
      if (!clock.isTime()) {
        throw RecordingBuilder.refusal("the time is in " + clock.unit() + "; give it in s or ms");
      }
      List<Column> positions =
          header.columns().stream()
              .filter(column -> !column.equals(time) && !holdsRemarks(column, known))
              .map(column -> column.withUnit(units.cell(column.index())))
              .toList();
      at = header;
      for (Column column : positions) {
        if (!column.isPosition()) {
          throw RecordingBuilder.refusal(
              "the heading "
                  + Text.quote(header.cell(column.index()))
                  + " is no servo with a unit; end it in _deg, _rad or _mm, or remove the column");
        }
      }
      RecordingBuilder recording =
          new RecordingBuilder(
              positions.stream().map(column -> column.servo(known)).toList(),
              positions.stream().map(Column::type).toList());
      boolean decimalComma = hasDecimalCommas();
      int width = width();
      for (Row row : rows) {
        at = row;
        for (int index = width; index < row.cells().size(); index++) {
          if (!row.cell(index).isEmpty()) {
            throw RecordingBuilder.refusal(
                "there are more cells than headings, and column "
                    + (index + 1)
                    + " has no heading; name or remove it, and write numbers with a decimal point");
          }
        }
        recording.add(
            number(row, clock, decimalComma),
            positions.stream().map(column -> number(row, column, decimalComma)).toList());
      }
      return recording.build();
    } catch (TendonException e) {
      throw new TendonException(e.code(), "CSV line " + at.line() + ": " + e.getMessage());
    }
  }

  /** Up to the last heading. */
  private int width() {
    List<Column> columns = header.columns();
    return columns.get(columns.size() - 1).index() + 1;
  }

  private List<String> warnings(Recording recording, Collection<String> known) {
    Set<Integer> unheaded = new TreeSet<>();
    for (Row row : rows) {
      IntStream.range(0, row.cells().size())
          .filter(index -> header.cell(index).isEmpty() && !row.cell(index).isEmpty())
          .forEach(unheaded::add);
    }
    List<String> warnings = new ArrayList<>();
    for (int index : unheaded) {
      warnings.add("column " + (index + 1) + " has no heading, so its values are left out");
    }
    for (String servo : recording.servos()) {
      if (!known.contains(servo)) {
        warnings.add(
            "the recording cannot be replayed while no servo is called '%s' (%s)"
                .formatted(servo, Names.suggest(servo, known)));
      }
    }
    if (warnings.size() > MOST_WARNINGS) {
      String rest = "and " + (warnings.size() - MOST_WARNINGS) + " more columns like these";
      return Stream.concat(warnings.stream().limit(MOST_WARNINGS), Stream.of(rest)).toList();
    }
    return warnings;
  }

  /**
   * Semicolons come with decimal commas. Elsewhere, 1,500 alone could as well be a thousand and a
   * half.
   */
  private boolean hasDecimalCommas() {
    return rows.stream()
        .flatMap(row -> row.cells().stream())
        .anyMatch(
            cell ->
                WITH_DECIMAL_COMMA.matcher(cell).matches()
                    && (separator == ';' || !MAYBE_THOUSANDS.matcher(cell).matches()));
  }

  private boolean holdsRemarks(Column column, Collection<String> known) {
    return !column.isPosition()
        && Column.unitIn(units.cell(column.index())).isEmpty()
        && !known.contains(column.servo(known))
        && rows.stream().noneMatch(row -> NUMERIC.matcher(row.cell(column.index())).matches());
  }

  private double number(Row row, Column column, boolean decimalComma) {
    String cell = row.cell(column.index());
    String what = header.cell(column.index());
    if (decimalComma && cell.contains(".")) {
      throw RecordingBuilder.refusal(
          what
              + " is "
              + Text.quote(cell)
              + " in a file with decimal commas; use one decimal mark, and none for thousands");
    }
    String unit = column.unit().equals("deg") && cell.endsWith("°") ? "°" : column.unit();
    String digits = cell.endsWith(unit) ? cell.substring(0, cell.length() - unit.length()) : cell;
    return column.convert(Values.number(decimalComma ? digits.replace(',', '.') : digits, what));
  }
}
