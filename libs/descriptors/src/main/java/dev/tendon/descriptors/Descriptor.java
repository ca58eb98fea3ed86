package dev.tendon.descriptors;

import dev.tendon.formats.yaml.YamlValue;
import java.util.Objects;

/** One version of one descriptor file. It equals only itself. */
final class Descriptor {
  private final DescriptorFile file;
  private final LocatedValue name;
  private final Keys keys;
  private final FirmwareRange firmware;

  Descriptor(DescriptorFile file, LocatedValue name, Keys keys) {
    this.file = file;
    this.name = name;
    this.keys = keys;
    this.firmware = FirmwareRange.of(keys);
  }

  DescriptorFile file() {
    return file;
  }

  Keys keys() {
    return keys;
  }

  FirmwareRange firmware() {
    return firmware;
  }

  String name() {
    return (String) name.value();
  }

  boolean isAbstract() {
    return keys.value("abstract", false);
  }

  int modelNumber() {
    return (int) keys.whole("model_number", -1);
  }

  /** The key's line, or the name's if the file lacks the key. */
  YamlValue at(String key) {
    return Objects.requireNonNullElse(keys.get(key), name).at();
  }
}
