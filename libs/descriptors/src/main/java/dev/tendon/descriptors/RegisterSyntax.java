package dev.tendon.descriptors;

import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the {@code registers} and {@code indirect} sections of a descriptor. */
final class RegisterSyntax {
  static final int LAST_ADDRESS = 0xFFFF;
  static final int MAX_REGISTERS = 1024;

  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]{0,63}");
  private static final Pattern UNIT =
      Pattern.compile("(?:([-+.\\d][^ ]*) +)?([\\p{L}%°][\\p{L}\\p{N}%°/^.*·]{0,15})");

  static final Map<String, Keys.Reader> REGISTER_KEYS = registerKeys();
  static final Map<String, Keys.Reader> INDIRECT_KEYS = indirectKeys();

  /** A bound that follows another register's present value. */
  record LiveLimit(String register, boolean negated) {}

  /**
   * What one raw unit is worth.
   *
   * @param figure the model's figure that takes the place of {@code scale}, if any
   */
  record Unit(double scale, String symbol, @Nullable String figure) {
    static final Unit NONE = new Unit(1, "", null);
  }

  /** The keys that one file gives a register; none if it takes the register away. */
  record Entry(YamlValue at, @Nullable Keys keys) {}

  private RegisterSyntax() {}

  static Map<String, Entry> registers(YamlValue section) {
    if (section.entries().size() > MAX_REGISTERS) {
      throw section.error("over the limit of " + MAX_REGISTERS + " registers");
    }
    Map<String, Entry> registers = new LinkedHashMap<>();
    section
        .entries()
        .forEach(
            (typed, value) -> {
              String name = name(typed, value);
              if (registers.put(name, new Entry(value, keys(name, value))) != null) {
                throw value.error("duplicate register '" + name + "'; give it once");
              }
            });
    return registers;
  }

  static List<Keys> indirect(YamlValue section) {

    List<Keys> blocks = new ArrayList<>();
    for (YamlValue item : section.items()) {
      Keys block = Keys.read(item, INDIRECT_KEYS);
      for (String key : List.of("count", "address", "data")) {
        block.require(key, item, "an indirect block needs count, address and data");
      }
      if (block.whole("min", 0) > block.whole("max", LAST_ADDRESS)) {
        throw item.error("the indirect block's min is above its max");
      }
      blocks.add(block);
    }
    if (blocks.stream().mapToLong(block -> block.whole("count", 0)).sum() > MAX_REGISTERS) {
      throw section.error("over the limit of " + MAX_REGISTERS + " indirect entries");
    }
    return blocks;
  }

  static String name(String typed, YamlValue at) {
    return name(typed, "register", at);
  }

  static String name(String typed, String kind, YamlValue at) {
    String name = NAME.matcher(typed).matches() ? typed : Names.key(typed);
    if (!NAME.matcher(name).matches()) {
      throw at.error(
          Text.quote(typed)
              + " is not a "
              + kind
              + " name; use up to 64 letters, digits and '_', starting with a letter");
    }
    return name;
  }

  private static @Nullable Keys keys(String name, YamlValue value) {
    if (value.isMapping()) {
      return Keys.read(value, REGISTER_KEYS);
    }
    if (value.isEmpty() || value.isList() || !value.text().equalsIgnoreCase(LocatedValue.NONE)) {
      throw value.error(
          "register '"
              + name
              + "' needs keys such as {address: 64, size: 1}, or 'none' to take it away");
    }
    return null;
  }

  private static Map<String, Keys.Reader> registerKeys() {
    Map<String, Keys.Reader> keys = new TreeMap<>(FirmwareRange.KEYS);
    keys.put("address", typed -> typed.integer(0, LAST_ADDRESS));
    keys.put("size", typed -> Long.valueOf(oneOf(typed, "size", "1", "2", "4")));
    keys.put("signed", YamlValue::flag);
    keys.put("access", typed -> oneOf(typed, "access", "R", "RW"));
    keys.put("area", typed -> oneOf(typed, "area", "EEPROM", "RAM"));
    keys.put("initial", Figures::raw);
    keys.put("min", RegisterSyntax::bound);
    keys.put("max", RegisterSyntax::bound);
    keys.put("unit", RegisterSyntax::unit);
    keys.put("min_external_ports", typed -> typed.integer(0, 255));
    return keys;
  }

  private static Map<String, Keys.Reader> indirectKeys() {
    Map<String, Keys.Reader> keys = new TreeMap<>(FirmwareRange.KEYS);
    keys.put("count", typed -> typed.integer(1, MAX_REGISTERS));
    for (String key : List.of("address", "data", "min", "max")) {
      keys.put(key, typed -> typed.integer(0, LAST_ADDRESS));
    }
    return keys;
  }

  private static String oneOf(YamlValue typed, String key, String... choices) {
    String choice = typed.text().toUpperCase(Locale.ROOT);
    if (!List.of(choices).contains(choice)) {
      throw typed.error(
          key + " must be " + String.join(" or ", choices) + ", not " + Text.quote(typed.text()));
    }
    return choice;
  }

  private static Object bound(YamlValue typed) {
    String text = typed.text();
    boolean negated = text.startsWith("-");
    String rest = negated ? text.substring(1) : text;
    if (!rest.isEmpty() && Character.isLetter(rest.charAt(0))) {
      return new LiveLimit(name(rest, typed), negated);
    }
    return Figures.raw(typed);
  }

  private static Unit unit(YamlValue typed) {
    return switch (typed.text().toLowerCase(Locale.ROOT)) {
      case "velocity" -> new Unit(1, "rpm", Figures.VELOCITY_UNIT);
      case "acceleration" -> new Unit(1, "rev/min^2", Figures.ACCELERATION_UNIT);
      case "current" -> new Unit(1, "mA", Figures.CURRENT_UNIT);
      case "pwm_slope" -> new Unit(1, "mV/ms", Figures.PWM_SLOPE_UNIT);
      default -> fixedUnit(typed);
    };
  }

  private static Unit fixedUnit(YamlValue typed) {
    Matcher parts = UNIT.matcher(typed.text());
    if (!parts.matches()) {
      throw typed.error(
          "unit must be like '0.1 V' or 'pulse', or one of velocity, acceleration, current and pwm_slope, not "
              + Text.quote(typed.text()));
    }
    String scale = Objects.requireNonNullElse(parts.group(1), "1");
    double number = typed.located(() -> Values.number(scale, "the unit's scale"));
    return new Unit(Figures.measure(number, typed), parts.group(2), null);
  }
}
