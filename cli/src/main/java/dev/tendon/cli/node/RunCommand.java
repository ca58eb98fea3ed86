package dev.tendon.cli.node;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tendon run}. */
@Command(
    name = "run",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Run a node in the foreground, until SIGINT or SIGTERM.",
      "Flags hold for one run and win over tendon.yaml."
    },
    footer = {
      "",
      "Examples:",
      "  tendon run --serial /dev/ttyUSB0",
      "  tendon run --tcp gateway.example:4001 --broker tcp://localhost:1883"
    })
public final class RunCommand implements Callable<Integer> {
  @Mixin NodeOptions options = new NodeOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    return Launcher.launch(Launcher.Kind.RUN, options);
  }
}
