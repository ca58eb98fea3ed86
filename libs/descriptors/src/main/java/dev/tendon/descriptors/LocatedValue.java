package dev.tendon.descriptors;

import dev.tendon.formats.yaml.YamlValue;
import org.jspecify.annotations.Nullable;

/**
 * A checked value with the place where it was typed.
 *
 * @param layer its file's place in a lineage: a descendant has a higher one than its ancestors
 */
record LocatedValue(Object value, YamlValue at, int layer) {
  /** Takes away an inherited register or role. */
  static final String NONE = "none";

  long whole() {
    return ((Number) value).longValue();
  }

  double number() {
    return ((Number) value).doubleValue();
  }

  /** The one from the later file; of two from one file, the first. */
  static @Nullable LocatedValue later(@Nullable LocatedValue first, @Nullable LocatedValue second) {
    return first == null || (second != null && second.layer > first.layer) ? second : first;
  }
}
