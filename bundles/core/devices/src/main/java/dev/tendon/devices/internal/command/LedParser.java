package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.Command.Setting;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Parses the {@code led} key for a servo with a colour LED or a plain one. */
final class LedParser {
  private static final Pattern HEX = Pattern.compile("#\\p{XDigit}{6}");
  private static final List<Role> COLOURS = List.of(Role.LED_RED, Role.LED_GREEN, Role.LED_BLUE);
  private static final int FULL = 255;

  private LedParser() {}

  /** A plain LED is on for any colour but black. */
  static List<Setting> parse(RegisterMap table, @Nullable Object value) {
    List<Long> levels = levels(value);
    if (COLOURS.stream().allMatch(table::has)) {
      return IntStream.range(0, 3)
          .mapToObj(i -> new Setting(COLOURS.get(i), levels.get(i)))
          .toList();
    }
    table.require(Role.LED);
    return List.of(new Setting(Role.LED, levels.stream().anyMatch(level -> level > 0) ? 1 : 0));
  }

  private static List<Long> levels(@Nullable Object value) {
    if (value instanceof List<?> list && list.size() == 3) {
      return list.stream()
          .map(level -> Values.integer(level, "each level of led", 0, FULL))
          .toList();
    }
    if (value instanceof String text && HEX.matcher(text.strip()).matches()) {
      long rgb = Long.parseLong(text.strip().substring(1), 16);
      return List.of(rgb >> 16, rgb >> 8 & FULL, rgb & FULL);
    }
    try {
      return Collections.nCopies(3, Values.flag(value, "led") ? FULL : 0L);
    } catch (TendonException e) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "led must be [r, g, b], \"#rrggbb\", true or false, not " + Text.quote(value));
    }
  }
}
