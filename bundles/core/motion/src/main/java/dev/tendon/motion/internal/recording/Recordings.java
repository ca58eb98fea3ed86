package dev.tendon.motion.internal.recording;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.files.AtomicFiles;
import dev.tendon.text.Limits;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder of recordings, a file for each. */
public final class Recordings {
  private static final String SUFFIX = ".json";
  private static final Pattern DRAFT = Pattern.compile("\\.(.+)\\.draft");
  // Leaves room for "-interrupted-" and a number within the 64 characters of a name.
  private static final int LONGEST_STEM = 46;
  private static final Logger LOG = LoggerFactory.getLogger(Recordings.class);

  private final Path folder;
  private final Executor disk;
  private final Set<String> claimed = ConcurrentHashMap.newKeySet();

  /** {@code disk} runs the writes that nothing may wait for, one at a time. */
  public Recordings(Path home, Executor disk) {
    folder = home.resolve("data").resolve("recordings");
    this.disk = disk;
    var unused = CompletableFuture.runAsync(this::recover, disk);
  }

  /** A summary of each by name; one that cannot be read has an {@code error} instead. */
  public List<Map<String, Object>> list() {
    List<Map<String, Object>> stuck = recover();
    return Stream.concat(names().stream().map(this::describe), stuck.stream()).toList();
  }

  private Map<String, Object> describe(String name) {
    try {
      return load(name).summary(name);
    } catch (TendonException e) {
      return broken(name, e);
    }
  }

  private static Map<String, Object> broken(String name, TendonException cause) {
    Map<String, Object> broken = new LinkedHashMap<>();
    broken.put("name", name);
    broken.put("error", cause.getMessage());
    return broken;
  }

  public Recording load(String name) {
    return read(existing(name));
  }

  private static Recording read(Path file) {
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

  /** Keeps a name for one writer until {@link #release}. */
  synchronized void claim(String name, boolean overwrite) {
    // Refuses a name that is no file's before it is claimed.
    file(name);
    recover();
    if (!claimed.add(folded(name))) {
      throw new TendonException(
          ErrorCode.BUSY, "'" + name + "' is being recorded; cancel that, or choose another name");
    }
    if (!overwrite && isSaved(name)) {
      release(name);
      throw RecordingBuilder.refusal(
          "there is a recording '" + name + "' already; choose another name, or ask for overwrite");
    }
  }

  synchronized void release(String name) {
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

  /** Starts the draft of a claimed name. */
  Draft draft(String name, RecordingBuilder recording) {
    try {
      Files.createDirectories(folder);
      return new Draft(draftFile(name), recording);
    } catch (IOException e) {
      throw diskFailure("write in", folder, e);
    }
  }

  /** Brings a draft up to date without waiting for the disk. */
  CompletableFuture<Void> extend(Draft draft, Recording soFar) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            draft.extend(soFar.samples());
          } catch (IOException e) {
            throw diskFailure("write in", folder, e);
          }
        },
        disk);
  }

  void discardDraft(String name) {
    try {
      Files.deleteIfExists(draftFile(name));
    } catch (IOException e) {
      LOG.warn("Cannot delete {}: {}", draftFile(name), e.toString());
    }
  }

  /**
   * Makes a recording of a draft that nothing writes any more. It never replaces another, since
   * nobody has judged it to be the better one.
   *
   * @return its summary, unless it had no samples
   */
  synchronized Optional<Map<String, Object>> salvage(String name) {
    Path draft = draftFile(name);
    try {
      if (!Draft.mend(draft)) {
        Files.delete(draft);
        return Optional.empty();
      }
      String free = freeName(name);
      return Optional.of(read(Files.move(draft, file(free))).summary(free));
    } catch (IOException e) {
      throw diskFailure("finish the interrupted recording", draft, e);
    }
  }

  private String freeName(String name) {
    String stem = name.substring(0, Math.min(name.length(), LONGEST_STEM)) + "-interrupted";
    String free = name;
    for (int n = 1; isSaved(free) || (n > 1 && claimed.contains(folded(free))); n++) {
      free = n == 1 ? stem : stem + "-" + n;
    }
    return free;
  }

  /** Salvages the drafts that a crash has left, and returns an entry for each that stays one. */
  private synchronized List<Map<String, Object>> recover() {
    List<Map<String, Object>> stuck = new ArrayList<>();
    for (String file : Files.isDirectory(folder) ? files() : List.<String>of()) {
      Matcher draft = DRAFT.matcher(file);
      if (draft.matches() && !claimed.contains(folded(draft.group(1)))) {
        try {
          salvage(draft.group(1))
              .ifPresent(kept -> LOG.warn("A recording was interrupted; this is kept: {}", kept));
        } catch (TendonException e) {
          stuck.add(broken(draft.group(1), e));
        }
      }
    }
    return stuck;
  }

  private List<String> names() {
    return files().stream()
        .filter(file -> file.endsWith(SUFFIX) && !file.startsWith("."))
        .map(file -> file.substring(0, file.length() - SUFFIX.length()))
        .sorted()
        .toList();
  }

  private List<String> files() {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> String.valueOf(file.getFileName())).toList();
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      throw diskFailure("list", folder, e);
    }
  }

  private Path existing(String name) {
    Path file = file(name);
    if (!Files.isRegularFile(file)) {
      recover();
    }
    if (!Files.isRegularFile(file)) {
      throw RecordingBuilder.refusal(
          "no recording is called '" + name + "'; " + Names.suggest(name, names()));
    }
    return file;
  }

  private boolean isSaved(String name) {
    return Files.exists(file(name), LinkOption.NOFOLLOW_LINKS);
  }

  private Path draftFile(String name) {
    return file(name).resolveSibling("." + name + ".draft");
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
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return new TendonException(
        ErrorCode.INTERNAL_ERROR,
        "cannot "
            + action
            + " "
            + path
            + " ("
            + Objects.requireNonNullElse(reason, cause.getClass().getSimpleName())
            + "); check its permissions and the free space");
  }
}
