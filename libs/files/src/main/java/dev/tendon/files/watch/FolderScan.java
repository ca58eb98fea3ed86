package dev.tendon.files.watch;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Compares a folder with how it was, one look at a time. */
final class FolderScan {
  /** A file has settled when this many further looks have found it unchanged. */
  private static final int LOOKS_TO_SETTLE = 2;

  /** Long enough for the two-second clock of a FAT file system to tick. */
  private static final int LOOKS_TO_TRUST_ATTRIBUTES = 25;

  private final Path folder;
  private final Predicate<String> names;
  private final Supplier<Collection<Path>> further;
  private final Map<Path, Watched> watched = new HashMap<>();

  private static final class Watched {
    Fingerprint told = Fingerprint.ABSENT;
    Fingerprint seen = Fingerprint.ABSENT;
    int unchangedLooks;

    void look(Path file) {
      boolean old = unchangedLooks == LOOKS_TO_TRUST_ATTRIBUTES;
      Fingerprint now = Fingerprint.of(file, old ? seen : Fingerprint.ABSENT);
      unchangedLooks =
          now.equals(seen) ? Math.min(unchangedLooks + 1, LOOKS_TO_TRUST_ATTRIBUTES) : 0;
      seen = now;
    }
  }

  FolderScan(Path folder, Predicate<String> names, Supplier<Collection<Path>> further) {
    this.further = further;
    this.folder = folder;
    this.names = names;
    look();
    watched.values().forEach(file -> file.told = file.seen);
  }

  /** The files that were there when they last settled. */
  synchronized Set<Path> files() {
    Set<Path> files = new TreeSet<>(watched.keySet());
    watched.forEach(
        (path, file) -> {
          if (file.told.equals(Fingerprint.ABSENT)) {
            files.remove(path);
          }
        });
    return files;
  }

  /** Looks again, and returns the files that have now settled in a new state. */
  synchronized Set<Path> settledChanges() {
    look();
    Set<Path> changed = new TreeSet<>();
    watched.forEach(
        (path, file) -> {
          if (file.unchangedLooks >= LOOKS_TO_SETTLE && !file.seen.equals(file.told)) {
            file.told = file.seen;
            changed.add(path);
          }
        });
    watched.values().removeIf(f -> f.told.equals(f.seen) && f.seen.equals(Fingerprint.ABSENT));
    return changed;
  }

  private void look() {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String name = String.valueOf(entry.getFileName());
        if (!name.startsWith(".") && names.test(name)) {
          watched.computeIfAbsent(entry, path -> new Watched());
        }
      }
    } catch (NoSuchFileException | NotDirectoryException e) {
      // The folder is gone, so each of its files is found absent below.
    } catch (IOException | DirectoryIteratorException e) {
      // Out of descriptors, say. That is no reason to take the files for removed.
      return;
    }
    further.get().forEach(file -> watched.computeIfAbsent(file, path -> new Watched()));
    watched.forEach((path, file) -> file.look(path));
  }
}
