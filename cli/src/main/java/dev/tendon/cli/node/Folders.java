package dev.tendon.cli.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Measures and deletes folders. */
final class Folders {
  private Folders() {}

  /** The bytes of the JARs in a folder, down to a depth. */
  static long jarBytes(Path folder, int depth) throws IOException {
    if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
      return 0;
    }
    try (Stream<Path> files = Files.walk(folder.toRealPath(), depth)) {
      return files
          .filter(file -> file.toString().endsWith(".jar"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  static void delete(Path folder) throws IOException {
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      }
    }
  }
}
