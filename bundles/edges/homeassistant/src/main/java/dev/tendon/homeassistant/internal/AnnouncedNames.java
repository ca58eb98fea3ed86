package dev.tendon.homeassistant.internal;

import dev.tendon.api.TendonException;
import dev.tendon.files.AtomicFiles;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node names that may have entities on the broker. They are kept in the home folder, so that a
 * run with another name, or with discovery off, can withdraw them.
 */
final class AnnouncedNames {
  private static final Logger LOG = LoggerFactory.getLogger(AnnouncedNames.class);
  private static final int VERSION = 1;

  private final Path file;
  private final Set<String> names = new TreeSet<>();

  AnnouncedNames(Path home) {
    file = home.resolve("data/homeassistant.json");
    if (Files.exists(file)) {
      try {
        Map<String, Object> saved = Values.object(Json.parse(Text.read(file)), "the file");
        Values.integer(saved.get("version"), "version", VERSION, VERSION);
        for (Object name : Values.list(saved.get("nodes"), "nodes")) {
          names.add(Names.requireSafe(Values.text(name, "a node"), "the node"));
        }
      } catch (IOException | TendonException e) {
        LOG.warn(
            "Cannot use {} ({}); delete it, and any old devices in Home Assistant",
            file,
            e.getMessage());
      }
    }
  }

  List<String> all() {
    return List.copyOf(names);
  }

  void add(String name) {
    if (names.add(name)) {
      save();
    }
  }

  void remove(String name) {
    if (names.remove(name)) {
      save();
    }
  }

  private void save() {
    try {
      if (names.isEmpty()) {
        Files.deleteIfExists(file);
      } else {
        AtomicFiles.write(
            file, Json.bytes(new TreeMap<>(Map.of("version", VERSION, "nodes", all()))));
      }
    } catch (IOException e) {
      LOG.warn(
          "Cannot write {} ({}); a later run may leave old devices in Home Assistant",
          file,
          e.getMessage());
    }
  }
}
