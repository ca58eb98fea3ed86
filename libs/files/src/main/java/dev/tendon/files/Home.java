package dev.tendon.files;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Finds the folder that holds {@code tendon.yaml}, {@code deploy/} and {@code data/}. */
public final class Home {
  /** The framework or system property that names the folder. */
  public static final String PROPERTY = "tendon.home";

  private Home() {}

  /** The given folder as an absolute path, or {@code ~/.tendon}. */
  public static Path orDefault(@Nullable String given) {
    return given == null || given.isBlank()
        ? Path.of(System.getProperty("user.home"), ".tendon")
        : Path.of(given).toAbsolutePath();
  }
}
