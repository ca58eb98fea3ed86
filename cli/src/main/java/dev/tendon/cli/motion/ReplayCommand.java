package dev.tendon.cli.motion;

import dev.tendon.cli.client.RemoteNode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "replay",
    sortOptions = false,
    customSynopsis = "tendon replay [FLAGS] NAME",
    description = "Move gently to a recording's start, then play it.",
    footer = {
      "",
      "The joints need torque on. Ctrl-C stops them.",
      "",
      "Example:",
      "  tendon replay wave --speed 0.5"
    })
public final class ReplayCommand extends Cancellable {
  @Parameters(paramLabel = "NAME", description = "The recording.")
  String name = "";

  @Option(names = "--speed", paramLabel = "FACTOR", description = "Default: 1, as it was recorded.")
  @Nullable String speed;

  @Mixin Tolerance tolerance = new Tolerance();

  @Override
  protected void act(RemoteNode node) {
    moveUntilInterrupted(node, "replay", given("name", name, "speed", speed), tolerance);
  }
}
