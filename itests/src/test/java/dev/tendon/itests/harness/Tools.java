package dev.tendon.itests.harness;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** Finds the programs that tests run beside Tendon. */
public final class Tools {
  private Tools() {}

  /** The path of a program, which is required as by {@link #assume}. */
  public static String require(String name) {
    Optional<Path> found =
        Arrays.stream(
                (System.getenv("PATH") + ":/usr/sbin:/usr/local/sbin")
                    .split(File.pathSeparator, -1))
            .map(folder -> Path.of(folder, name))
            .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
            .findFirst();
    assume(found.isPresent(), name + " is not installed");
    return found.orElseThrow().toString();
  }

  /** Skips the test with a reason when something is absent, or fails it where {@code CI} is set. */
  public static void assume(boolean present, String reason) {
    if (!present && System.getenv("CI") != null) {
      throw new AssertionError(reason + ", and CI requires it");
    }
    Assumptions.assumeTrue(present, reason);
  }
}
