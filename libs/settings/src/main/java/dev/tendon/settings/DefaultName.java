package dev.tendon.settings;

import dev.tendon.api.TendonException;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.tables.Addressing;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A name such as {@code main-1}, which a servo has until the file gives it another. */
record DefaultName(String bus, int id) {
  private static final Pattern FORM = Pattern.compile("(.+)-(0|[1-9]\\d{0,2})");

  static Optional<DefaultName> parse(String name, Buses buses) {
    Matcher parts = FORM.matcher(name);
    return parts.matches()
            && buses.names().contains(parts.group(1))
            && Integer.parseInt(parts.group(2)) <= Addressing.HIGHEST_ID
        ? Optional.of(new DefaultName(parts.group(1), Integer.parseInt(parts.group(2))))
        : Optional.empty();
  }

  /** For something else that would take this name. */
  TendonException refusal(YamlValue place) {
    return place.error(
        "'%s-%s' is the default name of ID %s on bus '%s'; choose another name"
            .formatted(bus, id, id, bus));
  }
}
