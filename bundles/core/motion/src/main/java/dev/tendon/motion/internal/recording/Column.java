package dev.tendon.motion.internal.recording;

import dev.tendon.api.config.JointType;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A CSV column by its heading, such as {@code elbow_deg} or {@code Time (ms)}. */
record Column(int index, String name, String unit) {
  private static final Pattern HEADING =
      Pattern.compile("(?i)(.{1,80}?)(?:[ _]{1,3}|[ _]?[(\\[])(s|ms|deg|rad|°|mm|m)[)\\]]?");
  private static final Set<String> TIME_NAMES = Set.of("time", "t", "time_from_start");
  private static final Pattern BRACKETS = Pattern.compile("[(\\[](.*)[)\\]]");
  private static final Pattern NO_UNIT = Pattern.compile("[(\\[]?[-\\u2013\\u2014][)\\]]?");
  private static final Map<String, List<String>> SPELLINGS =
      Map.of(
          "s",
          List.of("s", "sec", "secs", "second", "seconds"),
          "ms",
          List.of("ms", "msec", "millisecond", "milliseconds"),
          "deg",
          List.of("deg", "degs", "degree", "degrees", "°", "º"),
          "rad",
          List.of("rad", "rads", "radian", "radians"),
          "mm",
          List.of("mm", "millimetre", "millimetres", "millimeter", "millimeters"),
          "m",
          List.of("m", "metre", "metres", "meter", "meters"));

  /** A heading that names no unit has an empty one. */
  static Column of(int index, String heading) {
    Matcher parts = HEADING.matcher(heading);
    return parts.matches()
        ? new Column(
            index, parts.group(1), parts.group(2).toLowerCase(Locale.ROOT).replace("°", "deg"))
        : new Column(index, heading, "");
  }

  /** The unit that a cell in a row of units spells, such as {@code [ms]} or {@code Degrees}. */
  static Optional<String> unitIn(String cell) {
    Matcher brackets = BRACKETS.matcher(cell);
    String typed = Names.key(brackets.matches() ? brackets.group(1) : cell);
    return SPELLINGS.entrySet().stream()
        .filter(unit -> unit.getValue().contains(typed))
        .map(Map.Entry::getKey)
        .findAny();
  }

  /** With the unit of its cell in a row of units, which may be empty or a dash. */
  Column withUnit(String cell) {
    if (cell.isEmpty() || NO_UNIT.matcher(cell).matches()) {
      return this;
    }
    String given =
        unitIn(cell)
            .orElseThrow(
                () ->
                    RecordingBuilder.refusal(
                        "the unit %s of %s is not known; give times in s or ms, angles in deg or rad, and lengths in mm or m"
                            .formatted(Text.quote(cell), Text.quote(name))));
    if (!unit.isEmpty() && !unit.equals(given)) {
      throw RecordingBuilder.refusal(
          "%s is in %s here, but in %s by its heading; give one unit"
              .formatted(Text.quote(name), given, unit));
    }
    return new Column(index, name, given);
  }

  boolean namesTime() {
    return TIME_NAMES.contains(Names.key(name));
  }

  boolean isTime() {
    return (unit.equals("s") || unit.equals("ms")) && namesTime();
  }

  boolean isPosition() {
    return unit.equals("deg") || unit.equals("rad") || type() == JointType.LINEAR;
  }

  JointType type() {
    return unit.equals("mm") || unit.equals("m") ? JointType.LINEAR : JointType.ROTARY;
  }

  /** In seconds, degrees or millimetres. */
  double convert(double value) {
    return switch (unit) {
      case "ms" -> value / 1000;
      case "rad", "m" -> type().fromSi(value);
      default -> value;
    };
  }

  /** The servo that it names, in whatever case and with whatever separators. */
  String servo(Collection<String> known) {
    List<String> alike =
        known.stream().filter(servo -> Names.key(servo).equals(Names.key(name))).toList();
    return alike.size() == 1 ? alike.get(0) : name;
  }
}
