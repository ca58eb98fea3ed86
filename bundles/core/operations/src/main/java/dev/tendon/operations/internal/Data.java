package dev.tendon.operations.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds answers whose keys keep their order. */
final class Data {
  private final Map<String, @Nullable Object> entries = new LinkedHashMap<>();

  Data with(String key, @Nullable Object value) {
    entries.put(key, value);
    return this;
  }

  Map<String, @Nullable Object> map() {
    return entries;
  }
}
