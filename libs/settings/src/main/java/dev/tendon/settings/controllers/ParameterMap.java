package dev.tendon.settings.controllers;

import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One mapping of a controller's entry, whose keys are known. */
final class ParameterMap {
  private final YamlValue place;
  private final Map<String, YamlValue> entries;

  ParameterMap(YamlValue place, List<String> keys) {
    this.place = place;
    entries = place.entries(keys);
  }

  Optional<YamlValue> get(String key) {
    return Optional.ofNullable(entries.get(key));
  }

  YamlValue require(String key, String example) {
    return get(key)
        .orElseThrow(
            () ->
                place.error(
                    "%s has no %s; add it, as in %s: %s"
                        .formatted(place.name(), key, key, example)));
  }

  double number(String key, double min, double max, double fallback) {
    return get(key).map(value -> within(value, min, max)).orElse(fallback);
  }

  static double within(YamlValue value, double min, double max) {
    double number = value.number();
    if (number < min || number > max) {
      throw value.error(
          "%s must be from %s to %s, not %s"
              .formatted(
                  value.name(), Text.number(min), Text.number(max), Text.quote(value.text())));
    }
    return number;
  }

  /** The joints of a name, or of a list of names. */
  static List<String> joints(YamlValue value, JointLookup lookup) {
    List<String> joints =
        (value.isList() ? value.items() : List.of(value))
            .stream().flatMap(item -> lookup.joints(item, item.text()).stream()).toList();
    if (joints.isEmpty()) {
      throw value.error(value.name() + " is empty; name a joint or a group");
    }
    return joints;
  }
}
