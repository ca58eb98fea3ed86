package dev.tendon.settings;

import dev.tendon.api.TendonException;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One mapping of the file, with the flags that win over its keys. */
final class Section {
  private final YamlValue place;
  private final Map<String, YamlValue> entries;
  private final Flags flags;

  private Section(YamlValue place, Map<String, YamlValue> entries, Flags flags) {
    this.place = place;
    this.entries = entries;
    this.flags = flags;
  }

  /** Refuses any key that is not one of {@code keys}. */
  static Section of(YamlValue mapping, List<String> keys) {
    requireMapping(mapping);
    return new Section(mapping, mapping.entries(keys), Flags.NONE);
  }

  static Map<String, YamlValue> entriesOf(YamlValue mapping) {
    requireMapping(mapping);
    return mapping.entries();
  }

  /** The value under a key, whatever the other keys are. */
  static Optional<YamlValue> peek(YamlValue mapping, String key) {
    return entriesOf(mapping).entrySet().stream()
        .filter(entry -> Names.key(entry.getKey()).equals(key))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  // The refusal leaves out what was found, which may be a password.
  private static void requireMapping(YamlValue value) {
    if (!value.isEmpty() && !value.isMapping()) {
      throw value.error(
          value.name()
              + " must hold 'key: value' entries, "
              + (value.isList() ? "not a list" : "each with a space after its colon"));
    }
  }

  Section under(Flags winners) {
    return new Section(place, entries, winners);
  }

  /** The mapping under a key, which is empty if the key is left out. */
  Section section(String key, List<String> keys) {
    return inFile(key).map(value -> of(value, keys)).orElseGet(this::emptied);
  }

  Section emptied() {
    return new Section(place, Map.of(), Flags.NONE);
  }

  /** The mapping under a key, whose own keys are names that the user chose. */
  Map<String, YamlValue> named(String key) {
    return inFile(key).map(Section::entriesOf).orElse(Map.of());
  }

  Optional<YamlValue> inFile(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  Optional<YamlValue> winner(String key) {
    return flags.get(key).or(() -> inFile(key));
  }

  YamlValue require(String key) {
    return winner(key).orElseThrow(() -> error(place.name() + " has no " + key + "; add it"));
  }

  /** The file's value is checked even where a flag wins, so that it cannot fail a later run. */
  <T> T value(String key, Function<YamlValue, T> check, T fallback) {
    T saved = inFile(key).map(check).orElse(fallback);
    return flags.get(key).map(check).orElse(saved);
  }

  TendonException error(String cause) {
    return place.error(cause);
  }
}
