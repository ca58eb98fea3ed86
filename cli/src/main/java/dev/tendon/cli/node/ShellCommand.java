package dev.tendon.cli.node;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tendon shell}. */
@Command(
    name = "shell",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Run a node with the container's console.",
      "The node stops when the console's input ends."
    },
    footer = {
      "",
      "Examples:",
      "  tendon shell --serial /dev/ttyUSB0",
      "  echo bundle:list | tendon shell --sim 1=H54-200-S500-R"
    })
public final class ShellCommand implements Callable<Integer> {
  @Mixin NodeOptions options = new NodeOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    return Launcher.launch(Launcher.Kind.SHELL, options);
  }
}
