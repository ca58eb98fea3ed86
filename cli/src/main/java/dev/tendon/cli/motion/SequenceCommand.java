package dev.tendon.cli.motion;

import dev.tendon.cli.client.RemoteNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sequence",
    sortOptions = false,
    customSynopsis = "tendon sequence [FLAGS] FILE",
    description = "Run a file of poses, moves, commands and waits in the node, as one motion.",
    footer = {
      "",
      "It is checked as a whole before anything moves. Ctrl-C ends it.",
      "",
      "Example:",
      "  tendon sequence pick.yaml --repeat forever",
      "",
      "with this in pick.yaml:",
      "  steps:",
      "    - {pose: above, duration_s: 2}",
      "    - set: {gripper: {position_mm: 0}}",
      "    - wait_s: 1"
    })
public final class SequenceCommand extends Cancellable {
  @Parameters(paramLabel = "FILE", description = "JSON or YAML, or - for standard input.")
  String file = "";

  @Option(
      names = "--repeat",
      paramLabel = "COUNT",
      description = "A number of rounds, or forever. Default: the file's, else 1.")
  @Nullable String repeat;

  @Mixin Tolerance tolerance = new Tolerance();

  @Override
  protected void act(RemoteNode node) {
    Map<String, Object> arguments = MotionFile.read(file).sequence();
    arguments.putAll(given("repeat", repeat));
    moveUntilInterrupted(node, "sequence", arguments, tolerance);
  }
}
