package dev.tendon.motion.internal.recording;

import dev.tendon.text.Names;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A CSV column by its heading, such as {@code elbow_deg} or {@code Time (ms)}. */
record Column(int index, String name, String unit) {
  private static final Pattern HEADING =
      Pattern.compile("(?i)(.{1,80}?)(?:[ _]{1,3}|[ _]?[(\\[])(s|ms|deg|rad|°)[)\\]]?");
  private static final Set<String> TIME_NAMES = Set.of("time", "t", "time_from_start");

  /** A heading that names no unit has an empty one. */
  static Column of(int index, String heading) {
    Matcher parts = HEADING.matcher(heading);
    return parts.matches()
        ? new Column(
            index, parts.group(1), parts.group(2).toLowerCase(Locale.ROOT).replace("°", "deg"))
        : new Column(index, heading, "");
  }

  boolean isTime() {
    return (unit.equals("s") || unit.equals("ms")) && TIME_NAMES.contains(Names.key(name));
  }

  boolean isAngle() {
    return unit.equals("deg") || unit.equals("rad");
  }

  /** In seconds or degrees. */
  double convert(double value) {
    return switch (unit) {
      case "ms" -> value / 1000;
      case "rad" -> Math.toDegrees(value);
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
