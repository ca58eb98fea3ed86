package dev.tendon.motion.internal.recording;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.tendon.api.TendonException;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A recording as a table: a time and an angle for each servo, with the units in the header. */
public final class Csv {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int MOST_COLUMNS = 2 * Recording.MOST_SERVOS;
  private static final int MOST_TITLE_ROWS = 50;
  private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})+");
  private static final Pattern NUMERIC = Pattern.compile("[-+\\u2212]?[\\d.,]+");
  private static final Pattern WITH_DECIMAL_COMMA =
      Pattern.compile("[-+\\u2212]?\\d*,\\d+([eE][-+]?\\d+)?°?");

  private final char separator;
  private final Row header;
  private final List<Row> rows;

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
  }

  private Csv(char separator, Row header, List<Row> rows) {
    this.separator = separator;
    this.header = header;
    this.rows = rows;
  }

  /** Needs no quotes and holds no formula, since servos' names are letters, digits, - and _. */
  public static String write(Recording recording) {
    StringBuilder csv = new StringBuilder("time_s");
    recording.servos().forEach(servo -> csv.append(',').append(servo).append("_deg"));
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
  public static Recording read(String text, Collection<String> known) {
    for (char separator : SEPARATORS) {
      Optional<Csv> table = table(text, separator);
      if (table.isPresent()) {
        return table.get().recording(known);
      }
    }
    throw RecordingBuilder.refusal(
        "the CSV has no header with a time and its unit; start it with a line such as time_s,shoulder_deg,elbow_deg");
  }

  /** The table, if a header shows with this separator. */
  private static Optional<Csv> table(String text, char separator) {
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
        if (header.columns().size() > 1
            && header.columns().size() <= MOST_COLUMNS
            && header.columns().stream().anyMatch(Column::isTime)) {
          List<Row> body = new ArrayList<>();
          // One row too many is enough for the refusal.
          while (rows.hasNext() && body.size() <= Recording.MOST_NUMBERS / 2) {
            body.add(rows.next());
          }
          return Optional.of(new Csv(separator, header, body));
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
    Row at = header;
    try {
      Column time = header.columns().stream().filter(Column::isTime).findFirst().orElseThrow();
      List<Column> angles =
          header.columns().stream()
              .filter(column -> !column.equals(time) && !holdsRemarks(column, known))
              .toList();
      for (Column column : angles) {
        if (!column.isAngle()) {
          throw RecordingBuilder.refusal(
              "the heading "
                  + Text.quote(header.cell(column.index()))
                  + " is no servo with a unit; end it in _deg or _rad, or remove the column");
        }
      }
      RecordingBuilder recording =
          new RecordingBuilder(angles.stream().map(column -> column.servo(known)).toList());
      boolean decimalComma = hasDecimalCommas();
      int width = header.columns().get(header.columns().size() - 1).index() + 1;
      for (Row row : rows) {
        at = row;
        if (row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
          throw RecordingBuilder.refusal(
              "there are more cells than headings; remove them, and write numbers with a decimal point");
        }
        recording.add(
            number(row, time, decimalComma),
            angles.stream().map(column -> number(row, column, decimalComma)).toList());
      }
      return recording.build();
    } catch (TendonException e) {
      throw new TendonException(e.code(), "CSV line " + at.line() + ": " + e.getMessage());
    }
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
    return !column.isAngle()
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
    String digits =
        column.unit().equals("deg") && cell.endsWith("°")
            ? cell.substring(0, cell.length() - 1)
            : cell;
    return column.convert(Values.number(decimalComma ? digits.replace(',', '.') : digits, what));
  }
}
