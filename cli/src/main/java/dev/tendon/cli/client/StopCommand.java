package dev.tendon.cli.client;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "stop",
    sortOptions = false,
    description = "Stop every servo, and refuse motion until `tendon call clear_stop`.",
    footer = {
      "",
      "Torque stays on. This is no substitute for a hardware emergency stop.",
      "",
      "Examples:",
      "  tendon stop",
      "  tendon stop changing the gripper"
    })
public final class StopCommand extends NodeCommand {
  @Parameters(paramLabel = "REASON", description = "Shown to whoever is refused.")
  List<String> reason = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    request(
        node,
        "stop",
        reason.isEmpty() ? Map.of() : Map.of("reason", String.join(" ", reason)),
        data -> "Stopped. `tendon call clear_stop` allows motion again.");
  }
}
