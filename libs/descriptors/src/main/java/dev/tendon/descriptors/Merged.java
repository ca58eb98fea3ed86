package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A lineage laid together key by key, each descendant over its ancestors. */
final class Merged {
  private static final List<String> NOT_INHERITED = List.of("min_firmware", "max_firmware");

  private final Descriptor leaf;
  private final Keys keys = new Keys();
  private final Keys roles = new Keys();
  private final Keys features = new Keys();
  private final Map<String, Entry> registers = new LinkedHashMap<>();

  /** A register's keys; {@code last} is the latest place that gives any. */
  record Entry(String name, Keys keys, LocatedValue last) {}

  Merged(List<Descriptor> lineage) {
    leaf = lineage.get(lineage.size() - 1);
    for (int layer = 0; layer < lineage.size(); layer++) {
      Keys own = lineage.get(layer).keys();
      keys.entries().keySet().removeAll(NOT_INHERITED);
      keys.overlay(own, layer);
      roles.overlay(own.value("roles", new Keys()), layer);
      features.overlay(own.value("features", new Keys()), layer);
      overlayRegisters(own.value("registers", Map.of()), layer);
    }
    if (registers.size() > RegisterSyntax.MAX_REGISTERS) {
      throw leaf.at("registers")
          .error("over the limit of " + RegisterSyntax.MAX_REGISTERS + " registers");
    }
  }

  private void overlayRegisters(Map<String, RegisterSyntax.Entry> own, int layer) {
    own.forEach(
        (name, entry) -> {
          Entry inherited = registers.get(name);
          if (entry.keys() != null) {
            Keys merged = inherited == null ? new Keys() : inherited.keys();
            merged.overlay(entry.keys(), layer);
            registers.put(name, new Entry(name, merged, new LocatedValue(name, entry.at(), layer)));
          } else if (registers.remove(name) == null) {
            throw entry
                .at()
                .error(
                    "there is no register '"
                        + name
                        + "' to take away; "
                        + Names.suggest(name, registers.keySet()));
          }
        });
  }

  Descriptor leaf() {
    return leaf;
  }

  Keys keys() {
    return keys;
  }

  Keys features() {
    return features;
  }

  Map<String, Entry> registers() {
    return registers;
  }

  Map<Mode, Integer> modes() {
    return keys.value("operating_modes", Map.of());
  }

  List<Integer> baudRates() {
    return keys.value("baud_rates", List.of());
  }

  /** The name of the register that has the role, if there is one by that name. */
  String registerOf(Role role) {
    return roles.value(role.key(), role.key());
  }

  @Nullable LocatedValue roleEntry(Role role) {
    return roles.get(role.key());
  }

  /** Blames the leaf: at {@code place} if that is in its file, and else at its name. */
  TendonException error(@Nullable LocatedValue place, String cause) {
    if (place == null) {
      return leaf.at("name").error(cause);
    }
    YamlValue at = place.at();
    return at.file().equals(leaf.file().label())
        ? at.error(cause)
        : leaf.at("name").error(cause + " (see " + at.file() + " line " + at.line() + ")");
  }
}
