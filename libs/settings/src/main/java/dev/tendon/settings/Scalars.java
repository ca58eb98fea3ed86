package dev.tendon.settings;

import dev.tendon.api.TendonException;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.List;
import java.util.regex.Pattern;

/** Checks the kinds of value that several keys share. */
final class Scalars {
  private static final double FASTEST_HZ = 100_000;
  private static final Pattern CURLY_QUOTE = Pattern.compile("^[\u2018-\u201F]");

  private Scalars() {}

  static String name(YamlValue place, String name, String what) {
    return place.located(() -> Names.requireSafe(name, what));
  }

  /** One line that is not blank. */
  static String line(YamlValue value) {
    String text = value.text();
    if (text.isEmpty() || text.chars().anyMatch(Character::isISOControl)) {
      throw value.error(value.name() + " must be one line of text, and not empty");
    }
    if (CURLY_QUOTE.matcher(text).find()) {
      throw value.error(value.name() + " is in curly quotes; use straight ones");
    }
    return text;
  }

  static int port(YamlValue value) {
    return (int) value.integer(1, HostPort.LAST_PORT);
  }

  /** In hertz; {@code max} is infinite. */
  static double rate(YamlValue value, double slowest) {
    if (value.text().equalsIgnoreCase("max")) {
      return Double.POSITIVE_INFINITY;
    }
    try {
      return within(value, slowest, FASTEST_HZ);
    } catch (TendonException e) {
      throw value.error(
          value.name()
              + " must be max or a number of hertz from "
              + Text.number(slowest)
              + " to "
              + Text.number(FASTEST_HZ)
              + ", not "
              + Text.quote(value.text()));
    }
  }

  static double within(YamlValue value, double min, double max) {
    double number = value.number();
    if (number < min || number > max) {
      throw value.error(
          value.name()
              + " must be from "
              + Text.number(min)
              + " to "
              + Text.number(max)
              + ", not "
              + Text.quote(value.text()));
    }
    return number;
  }

  /** The items of a list, or the one value. */
  static List<YamlValue> oneOrMore(YamlValue value) {
    return value.isList() ? value.items() : List.of(value);
  }
}
