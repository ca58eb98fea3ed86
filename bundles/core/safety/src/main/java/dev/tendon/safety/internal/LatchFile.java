package dev.tendon.safety.internal;

import dev.tendon.api.TendonException;
import dev.tendon.files.AtomicFiles;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The latch as saved in {@code data/stop.json}. Whatever cannot be read counts as stopped. */
final class LatchFile {
  private static final long VERSION = 1;

  private final Path file;

  LatchFile(Path home) {
    file = home.resolve("data").resolve("stop.json");
  }

  /** The reason for the saved stop, or null if there is none. */
  @Nullable String load() {
    try {
      Map<String, Object> saved = Values.object(Json.parse(Text.read(file)), "it");
      Values.integer(saved.get("version"), "its version", VERSION, VERSION);
      return Values.flag(saved.get("stopped"), "stopped")
          ? Values.text(saved.get("reason"), "reason")
          : null;
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException | TendonException e) {
      return file + " cannot be read, so it may hold a stop (" + e.getMessage() + ")";
    }
  }

  void save(@Nullable String reason) throws IOException {
    Map<String, @Nullable Object> saved = new LinkedHashMap<>();
    saved.put("version", VERSION);
    saved.put("stopped", reason != null);
    saved.put("reason", reason);
    AtomicFiles.write(file, Json.bytes(saved));
  }
}
