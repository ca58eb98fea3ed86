package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Text;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's home folder, locked for as long as the node runs. The lock dies with the process. */
final class NodeHome implements Closeable {
  private final Path path;
  private final boolean temporary;
  private final FileChannel lock;

  private NodeHome(Path path, boolean temporary) throws IOException {
    this.path = path;
    this.temporary = temporary;
    Path lockFile = path.resolve("data/node.lock");
    try {
      Files.createDirectories(path.resolve("deploy"));
      Files.createDirectories(logFolder());
      lock = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw unusable(path.toString(), describe(e));
    }
    // Past the text, which Windows would otherwise keep others from reading.
    if (lock.tryLock(Integer.MAX_VALUE, 1, false) == null) {
      lock.close();
      throw new TendonException(
          ErrorCode.BUSY,
          "Another node (process %s) already uses the home folder %s. Stop it, or give this one its own --home."
              .formatted(Files.readString(lockFile).strip(), path));
    }
    lock.truncate(0);
    lock.write(StandardCharsets.US_ASCII.encode(ProcessHandle.current().pid() + "\n"));
  }

  /** Takes the folder that the user named, or else {@code ~/.tendon}. */
  static NodeHome claim(@Nullable String typed) throws IOException {
    String folder = typed == null ? "~/.tendon" : typed;
    if (folder.isBlank()) {
      throw unusable("''", "the name is empty");
    }
    // Shells leave the tilde of --home=~/arm alone.
    if (folder.equals("~") || folder.startsWith("~/")) {
      folder = userHome() + folder.substring(1);
    }
    try {
      return new NodeHome(Path.of(folder).toAbsolutePath(), false);
    } catch (InvalidPathException e) {
      throw unusable(Text.quote(folder), e.getReason());
    }
  }

  /** A home that is removed on closing. */
  static NodeHome temporary() throws IOException {
    String parent = variable("TMPDIR").orElse(System.getProperty("java.io.tmpdir"));
    return new NodeHome(
        Files.createTempDirectory(Path.of(parent), "tendon-demo-").toAbsolutePath(), true);
  }

  Path path() {
    return path;
  }

  Path logFolder() {
    return path.resolve("data/log");
  }

  /** The container's working folder, emptied, so that nothing outlives the run that made it. */
  Path freshContainerFolder() throws IOException {
    Path folder = path.resolve("data/container");
    delete(folder);
    return Files.createDirectories(folder);
  }

  @Override
  public void close() throws IOException {
    lock.close();
    if (temporary) {
      delete(path);
    }
  }

  // Java takes user.home from the account, and so misses a changed HOME.
  private static String userHome() {
    return variable("HOME").orElse(System.getProperty("user.home"));
  }

  private static Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  private static String describe(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return "no permission to write " + failure.getMessage();
    }
    if (failure instanceof FileAlreadyExistsException) {
      return failure.getMessage() + " is not a folder";
    }
    return failure instanceof NoSuchFileException
        ? failure.getMessage() + " cannot be made"
        : String.valueOf(failure.getMessage());
  }

  private static TendonException unusable(String folder, String cause) {
    return new TendonException(
        ErrorCode.BAD_REQUEST,
        "Cannot use " + folder + " as the home folder: " + cause + ". Choose another with --home.");
  }
}
