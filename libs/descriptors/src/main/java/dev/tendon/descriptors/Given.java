package dev.tendon.descriptors;

import dev.tendon.support.yaml.YamlValue;
import org.jspecify.annotations.Nullable;

/**
 * A checked value with the place where it was typed.
 *
 * @param layer its file's place in a lineage: a descendant has a higher one than its ancestors
 */
record Given(Object value, YamlValue at, int layer) {
  /** Takes away an inherited register or role. */
  static final String NONE = "none";

  long whole() {
    return ((Number) value).longValue();
  }

  double number() {
    return ((Number) value).doubleValue();
  }

  /** The one from the later file; of two from one file, the first. */
  static @Nullable Given later(@Nullable Given first, @Nullable Given second) {
    return first == null || (second != null && second.layer > first.layer) ? second : first;
  }
}
