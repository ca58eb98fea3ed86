package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.files.AtomicFiles;
import dev.tendon.text.Limits;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The folder of recordings, a file for each. */
public final class Recordings {
  private static final String SUFFIX = ".json";

  private final Path folder;
  private final Set<String> claimed = ConcurrentHashMap.newKeySet();

  public Recordings(Path home) {
    folder = home.resolve("data").resolve("recordings");
  }

  /** A summary of each by name; one that cannot be read has an {@code error} instead. */
  public List<Map<String, Object>> list() {
    return names().stream().map(this::describe).toList();
  }

  private Map<String, Object> describe(String name) {
    try {
      return load(name).summary(name);
    } catch (TendonException e) {
      Map<String, Object> broken = new LinkedHashMap<>();
      broken.put("name", name);
      broken.put("error", e.getMessage());
      return broken;
    }
  }

  public Recording load(String name) {
    Path file = existing(name);
    try {
      return RecordingFormat.read(Text.read(file));
    } catch (IOException e) {
      throw diskFailure("read", file, e);
    } catch (TendonException e) {
      throw new TendonException(e.code(), "cannot use " + file + ": " + e.getMessage());
    }
  }

  /** Returns the summary of what it saved. */
  public Map<String, Object> add(String name, Recording recording, boolean overwrite) {
    claim(name, overwrite);
    try {
      return save(name, recording);
    } finally {
      release(name);
    }
  }

  public void delete(String name) {
    Path file = existing(name);
    try {
      Files.delete(file);
    } catch (IOException e) {
      throw diskFailure("delete", file, e);
    }
  }

  /** Keeps a name for one writer until {@link #release}, and sees that it can be saved. */
  void claim(String name, boolean overwrite) {
    Path file = file(name);
    try {
      Files.createDirectories(folder);
      Files.delete(Files.createTempFile(folder, ".trial", ".tmp"));
    } catch (IOException e) {
      throw diskFailure("write in", folder, e);
    }
    if (!claimed.add(folded(name))) {
      throw new TendonException(
          ErrorCode.BUSY, "'" + name + "' is being recorded; cancel that, or choose another name");
    }
    if (!overwrite && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      release(name);
      throw RecordingBuilder.refusal(
          "there is a recording '" + name + "' already; choose another name, or ask for overwrite");
    }
  }

  void release(String name) {
    claimed.remove(folded(name));
  }

  // Some file systems take Wave and wave for one file.
  private static String folded(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  Map<String, Object> save(String name, Recording recording) {
    byte[] content = RecordingFormat.write(recording);
    if (content.length > Limits.MAX_BYTES) {
      throw Limits.tooLarge("the recording");
    }
    try {
      AtomicFiles.write(file(name), content);
    } catch (IOException e) {
      throw diskFailure("save", file(name), e);
    }
    return recording.summary(name);
  }

  private List<String> names() {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> String.valueOf(file.getFileName()))
          .filter(file -> file.endsWith(SUFFIX) && !file.startsWith("."))
          .map(file -> file.substring(0, file.length() - SUFFIX.length()))
          .sorted()
          .toList();
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      throw diskFailure("list", folder, e);
    }
  }

  private Path existing(String name) {
    Path file = file(name);
    if (!Files.isRegularFile(file)) {
      throw RecordingBuilder.refusal(
          "no recording is called '" + name + "'; " + Names.suggest(name, names()));
    }
    return file;
  }

  private Path file(String name) {
    try {
      return folder.resolve(Names.requireSafe(name, "the recording's name") + SUFFIX);
    } catch (InvalidPathException e) {
      throw RecordingBuilder.refusal(
          "the node's locale cannot spell '"
              + name
              + "' as a file name; use ASCII, or run the node in a UTF-8 locale");
    }
  }

  private static TendonException diskFailure(String action, Path path, IOException cause) {
    return new TendonException(
        ErrorCode.INTERNAL_ERROR,
        "cannot "
            + action
            + " "
            + path
            + " ("
            + cause.getClass().getSimpleName()
            + "); check its permissions and the free space");
  }
}
