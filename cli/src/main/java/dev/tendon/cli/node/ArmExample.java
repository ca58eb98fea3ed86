package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.settings.SettingsLoader;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files of {@code tendon demo --arm}, which ship as an example. */
public record ArmExample(Path folder) {
  public static final String TOOL = "end_link";

  public static ArmExample installed() {
    Path folder = Launcher.install().resolve("examples/arm").toAbsolutePath();
    if (!Files.isRegularFile(folder.resolve(SettingsLoader.FILE_NAME))) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "The arm's files are missing from " + folder + ". Install Tendon again.");
    }
    return new ArmExample(folder);
  }

  public Path urdf() {
    return folder.resolve("arm.urdf");
  }

  Path sequence() {
    return folder.resolve("pick-and-place.json");
  }
}
