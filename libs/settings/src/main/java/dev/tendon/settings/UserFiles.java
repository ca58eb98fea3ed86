package dev.tendon.settings;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Finds and reads the user's files, with refusals that say what to mend. */
final class UserFiles {
  private UserFiles() {}

  /** The path that a value names: absolute, under {@code ~/}, or relative to the home. */
  static Path resolve(YamlValue value, Path home) {
    String typed = Scalars.line(value);
    try {
      return typed.startsWith("~/")
          ? Path.of(System.getProperty("user.home"), typed.substring(2))
          : home.resolve(typed);
    } catch (InvalidPathException e) {
      throw value.error(value.name() + " is no valid path: " + e.getReason());
    }
  }

  /** {@code what} stands for the file in a refusal. */
  static String read(Path file, String what) {
    requireReadable(file, what);
    try {
      return Text.read(file);
    } catch (IOException e) {
      throw unreadable(what, e);
    }
  }

  static TendonException unreadable(String what, IOException failure) {
    return refusal(what + " cannot be read: " + failure.getMessage());
  }

  static Path requireReadable(Path file, String what) {
    if (Files.notExists(file)) {
      throw refusal(what + " does not exist; create it, or mend the path or link to it");
    }
    if (!Files.isReadable(file)) {
      throw refusal(
          what + " cannot be read; give user " + System.getProperty("user.name") + " permission");
    }
    if (!Files.isRegularFile(file)) {
      throw refusal(what + " is a folder or a device; it must be a file");
    }
    return file;
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
