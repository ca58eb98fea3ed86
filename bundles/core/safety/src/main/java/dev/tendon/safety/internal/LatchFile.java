package dev.tendon.safety.internal;

import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latch as saved in {@code data/stop.json}. Whatever cannot be read counts as stopped. */
final class LatchFile {
  private static final Logger LOG = LoggerFactory.getLogger(LatchFile.class);
  private static final long VERSION = 1;

  /** Replaces a file whole, which needs free space and a writable folder. */
  interface Replacer {
    void replace(Path file, byte[] content) throws IOException;
  }

  private final Path file;
  private final Replacer replacer;

  LatchFile(Path home, Replacer replacer) {
    file = home.resolve("data").resolve("stop.json");
    this.replacer = replacer;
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

  /** Creates the file if there is none, so that a stop has space on a disk that fills up later. */
  void reserve() {
    try {
      if (Files.notExists(file)) {
        save(null);
      }
    } catch (IOException e) {
      // No file means no stop, which is true. The first stop reports the disk.
      LOG.debug("Cannot create {}", file, e);
    }
  }

  void save(@Nullable String reason) throws IOException {
    replacer.replace(file, content(reason));
  }

  /**
   * For when {@link #save} has failed: makes do without free space. It is not atomic, but a torn
   * file counts as a stop.
   *
   * @return whether a restart would now find the latch set or clear, as it is
   */
  boolean saveInPlace(@Nullable String reason) {
    boolean stopped = reason != null;
    try {
      if (!Objects.equals(load(), reason)) {
        overwrite(content(reason));
      }
    } catch (IOException e) {
      LOG.debug("Cannot overwrite {}", file, e);
    }
    try {
      // A file system that copies on write cannot even overwrite. These two need no block at all.
      if (stopped && load() == null) {
        Files.write(file, new byte[0]);
      } else if (!stopped && load() != null && Files.isRegularFile(file)) {
        Files.delete(file);
      }
    } catch (IOException e) {
      LOG.debug("Cannot empty or delete {}", file, e);
    }
    return stopped == (load() != null);
  }

  // Padded rather than truncated, since truncating could give the block away.
  private void overwrite(byte[] content) throws IOException {
    int length = (int) Math.max(content.length, Math.min(Files.size(file), Limits.MAX_BYTES));
    byte[] padded = Arrays.copyOf(content, length);
    Arrays.fill(padded, content.length, length, (byte) ' ');
    Files.write(file, padded, StandardOpenOption.WRITE, StandardOpenOption.DSYNC);
  }

  private static byte[] content(@Nullable String reason) {
    Map<String, @Nullable Object> saved = new LinkedHashMap<>();
    saved.put("version", VERSION);
    saved.put("stopped", reason != null);
    saved.put("reason", reason);
    return Json.bytes(saved);
  }
}
