package dev.tendon.cli.motion;

import dev.tendon.cli.client.RemoteNode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "record",
    sortOptions = false,
    customSynopsis = "tendon record [FLAGS] NAME [SERVO...]",
    description = "Record joints while you guide them by hand. Ctrl-C ends and saves it.",
    footer = {
      "",
      "It leaves torque as it is: support the arm, and switch torque off first.",
      "",
      "Examples:",
      "  tendon record wave",
      "  tendon record wave shoulder elbow --duration 10 --overwrite"
    })
public final class RecordCommand extends Cancellable {
  @Parameters(index = "0", paramLabel = "NAME", description = "What to call the recording.")
  String name = "";

  @Parameters(
      index = "1..*",
      paramLabel = "SERVO",
      split = ",",
      description = "Servos or groups. Default: all joints that are online.")
  @Nullable List<String> servos;

  @Option(names = "--duration", paramLabel = "SECONDS", description = "Default: until Ctrl-C.")
  @Nullable String duration;

  @Option(names = "--overwrite", description = "Replace a recording of that name.")
  boolean overwrite;

  @Override
  protected void act(RemoteNode node) {
    requestUntilInterrupted(
        node,
        "record",
        given("name", name, "servos", servos, "duration_s", duration, "overwrite", overwrite),
        Map.of("name", name));
  }
}
