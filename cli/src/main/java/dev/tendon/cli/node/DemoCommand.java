package dev.tendon.cli.node;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tendon demo}. */
@Command(
    name = "demo",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Run a node on three simulated servos.",
      "It never opens a real bus, and moves to a free port if a default one is busy."
    },
    footer = {"", "Examples:", "  tendon demo", "  tendon demo --sim 1-4=XM430-W350"})
public final class DemoCommand implements Callable<Integer> {
  @Mixin NodeOptions options = new NodeOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    return Launcher.launch(Launcher.Kind.DEMO, options);
  }
}
