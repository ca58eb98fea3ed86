package dev.tendon.poses.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.files.AtomicFiles;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.TreeSet;

/** The taught poses, a file for each. The settings loader looks here for a park pose. */
final class PoseFolder {
  private static final String SUFFIX = ".json";

  private final Path folder;

  PoseFolder(Path home) {
    folder = home.resolve("data").resolve("poses");
  }

  SortedSet<String> names() {
    SortedSet<String> names = new TreeSet<>();
    if (!Files.exists(folder)) {
      return names;
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "[!.]*" + SUFFIX)) {
      for (Path file : files) {
        String name = String.valueOf(file.getFileName());
        names.add(name.substring(0, name.length() - SUFFIX.length()));
      }
    } catch (IOException e) {
      throw cannot("list", folder, e);
    }
    return names;
  }

  boolean has(String name) {
    return Files.exists(file(name));
  }

  TaughtPose load(String name) {
    Path file = file(name);
    try {
      return TaughtPose.parse(Text.read(file));
    } catch (TendonException e) {
      throw new TendonException(e.code(), file + " is no usable pose: " + e.getMessage());
    } catch (IOException e) {
      throw cannot("read", file, e);
    }
  }

  void save(String name, TaughtPose pose) {
    try {
      AtomicFiles.write(file(name), pose.text().getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw cannot("save", file(name), e);
    }
  }

  void delete(String name) {
    try {
      Files.delete(file(name));
    } catch (IOException e) {
      throw cannot("delete", file(name), e);
    }
  }

  private Path file(String name) {
    try {
      return folder.resolve(Names.requireSafe(name, "the pose name") + SUFFIX);
    } catch (InvalidPathException e) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "'%s' is no file name in the node's locale; use ASCII, or a UTF-8 locale"
              .formatted(name));
    }
  }

  private static TendonException cannot(String action, Path path, IOException cause) {
    return new TendonException(
        ErrorCode.INTERNAL_ERROR,
        "cannot %s %s (%s); check its permissions and the free space"
            .formatted(action, path, cause));
  }
}
