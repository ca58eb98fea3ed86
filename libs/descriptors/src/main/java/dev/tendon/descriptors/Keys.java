package dev.tendon.descriptors;

import dev.tendon.formats.yaml.YamlValue;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The checked entries of one mapping, or of the same mapping throughout a lineage. */
final class Keys {
  private final Map<String, LocatedValue> entries = new LinkedHashMap<>();

  /** Reads a mapping, each of whose keys must have a reader. A reader's null leaves the key out. */
  static Keys read(YamlValue mapping, Map<String, Reader> readers) {
    Keys keys = new Keys();
    mapping
        .entries(readers.keySet())
        .forEach(
            (key, typed) -> {
              Object value = Objects.requireNonNull(readers.get(key)).read(typed);
              if (value != null) {
                keys.put(key, value, typed);
              }
            });
    return keys;
  }

  interface Reader {
    @Nullable Object read(YamlValue typed);
  }

  void put(String key, Object value, YamlValue at) {
    entries.put(key, new LocatedValue(value, at, 0));
  }

  void overlay(Keys later, int layer) {
    later.entries.forEach(
        (key, given) -> entries.put(key, new LocatedValue(given.value(), given.at(), layer)));
  }

  Map<String, LocatedValue> entries() {
    return entries;
  }

  @Nullable LocatedValue get(String key) {
    return entries.get(key);
  }

  /** The key's value, which its reader gave the type of {@code otherwise}. */
  @SuppressWarnings("unchecked") // A key has one reader, and so one type.
  <T> T value(String key, T otherwise) {
    LocatedValue given = entries.get(key);
    return given == null ? otherwise : (T) given.value();
  }

  long whole(String key, long otherwise) {
    LocatedValue given = entries.get(key);
    return given == null ? otherwise : given.whole();
  }

  /** The key's entry; {@code owner} takes the blame if there is none. */
  LocatedValue require(String key, YamlValue owner, String cure) {
    LocatedValue given = entries.get(key);
    if (given == null) {
      throw owner.error("missing key '" + key + "'; " + cure);
    }
    return given;
  }
}
