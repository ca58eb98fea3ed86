package dev.tendon.cli.client;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "write",
    sortOptions = false,
    customSynopsis =
        "tendon write [FLAGS] SERVO... REGISTER=VALUE... [SERVO... REGISTER=VALUE...]...",
    description = "Write raw values to registers, by name.",
    footer = {
      "",
      "Examples:",
      "  tendon write main-1 led_red=255",
      "  tendon write main-1 'Goal Position' -100000",
      "  tendon write main-1 main-2 return_delay_time=0"
    })
public final class WriteCommand extends NodeCommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "WORD",
      description = "Servos or groups, each followed by its values.")
  List<String> words = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    requestAndWarn(node, "write", byServo(node, words), data -> "ok");
  }
}
