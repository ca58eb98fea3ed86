package dev.tendon.descriptors;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Makes a catalog outside the container. */
public final class Catalogs {
  private Catalogs() {}

  /**
   * Reads descriptor files, JARs, and folders of both, leaving out folders called {@code target}.
   *
   * @throws TendonException for the first descriptor that is rejected
   */
  public static Catalog fromPaths(List<Path> paths) {
    return fromPaths(
        paths,
        fault -> {
          throw new TendonException(ErrorCode.BAD_REQUEST, fault);
        });
  }

  /** Tells {@code faults} of each descriptor that is rejected, and goes on without it. */
  public static Catalog fromPaths(List<Path> paths, Consumer<String> faults) {
    ModelLibrary library = new ModelLibrary();
    library.update(read(paths, faults), faults);
    return library.catalog();
  }

  /** The descriptor files that {@link #fromPaths} would use. */
  public static List<DescriptorFile> read(List<Path> paths, Consumer<String> faults) {
    List<DescriptorFile> files = new ArrayList<>();
    for (Path file : filesAt(paths, faults)) {
      if (isJar(file)) {
        readJar(file, files, faults);
      } else {
        files.add(
            DescriptorFile.read(file.toString(), nameOf(file), () -> Files.newInputStream(file)));
      }
    }
    return files;
  }

  private static List<Path> filesAt(List<Path> paths, Consumer<String> faults) {
    List<Path> files = new ArrayList<>();
    for (Path path : paths) {
      try {
        files.addAll(Files.isDirectory(path) ? filesUnder(path) : List.of(path));
      } catch (IOException e) {
        faults.accept(path + " cannot be read: " + e);
      }
    }
    return files;
  }

  private static Set<Path> filesUnder(Path folder) throws IOException {
    Set<Path> files = new TreeSet<>();
    Files.walkFileTree(
        folder,
        Set.of(FileVisitOption.FOLLOW_LINKS),
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path each, BasicFileAttributes attributes) {
            boolean built = !each.equals(folder) && nameOf(each).equals("target");
            return built ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path each, BasicFileAttributes attributes) {
            if (attributes.isRegularFile()
                && (isJar(each) || DescriptorFile.isDescriptor(nameOf(each)))) {
              files.add(each);
            }
            return FileVisitResult.CONTINUE;
          }
        });
    return files;
  }

  private static void readJar(Path file, List<DescriptorFile> files, Consumer<String> faults) {
    try (JarFile jar = new JarFile(file.toFile(), false)) {
      String source = symbolicName(jar.getManifest()).orElse(nameOf(file));
      Map<String, DescriptorFile.Opener> entries = new TreeMap<>();
      for (JarEntry entry : Collections.list(jar.entries())) {
        entries.put(entry.getName(), () -> jar.getInputStream(entry));
      }
      files.addAll(DescriptorFile.readBundle(source, entries));
    } catch (IOException e) {
      faults.accept(file + " cannot be read as a JAR: " + e.getMessage());
    }
  }

  private static Optional<String> symbolicName(@Nullable Manifest manifest) {
    return Optional.ofNullable(manifest)
        .map(present -> present.getMainAttributes().getValue("Bundle-SymbolicName"))
        .map(header -> header.split(";", 2)[0].strip());
  }

  private static boolean isJar(Path file) {
    return nameOf(file).toLowerCase(Locale.ROOT).endsWith(".jar");
  }

  private static String nameOf(Path file) {
    return String.valueOf(file.getFileName());
  }
}
