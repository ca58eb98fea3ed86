package dev.tendon.settings;

import dev.tendon.formats.yaml.YamlValue;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The flags of one run, as values that are checked like the file's. */
record Flags(Map<String, String> values) {
  static final Flags NONE = new Flags(Map.of());

  /** The flag that stands for a key: {@code --mqtt-port} for {@code mqtt_port}. */
  Optional<YamlValue> get(String key) {
    String flag = key.replace('_', '-');
    return Optional.ofNullable(values.get(flag)).map(value -> YamlValue.ofFlag("--" + flag, value));
  }

  /** The folder whose {@code tendon.yaml} a demo runs in place of the home's. */
  Optional<Path> example() {
    return Optional.ofNullable(values.get("example")).map(Path::of);
  }

  boolean demo() {
    return get("demo").map(YamlValue::flag).orElse(false);
  }
}
