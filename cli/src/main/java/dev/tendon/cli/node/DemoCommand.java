package dev.tendon.cli.node;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tendon demo}. */
@Command(
    name = "demo",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Run a node on three simulated servos, or on a simulated arm.",
      "It never opens a real bus, and moves to a free port if a default one is busy."
    },
    footer = {
      "",
      "Examples:",
      "  tendon demo",
      "  tendon demo --arm",
      "  tendon demo --sim 1-4=XM430-W350"
    })
public final class DemoCommand implements Callable<Integer> {
  @Option(
      names = "--arm",
      description =
          "A Manipulator-H with a gripper, poses and a sequence: the files of examples/arm, in place of the home's tendon.yaml.")
  boolean arm;

  @Mixin NodeOptions options = new NodeOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    options.example = arm ? ArmExample.installed() : null;
    return Launcher.launch(Launcher.Kind.DEMO, options);
  }
}
