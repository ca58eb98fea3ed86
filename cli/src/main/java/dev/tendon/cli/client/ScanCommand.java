package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "scan",
    sortOptions = false,
    description = "Look for servos on a running node's bus.",
    footer = {
      "",
      "Examples:",
      "  tendon scan",
      "  tendon scan --bauds all",
      "  tendon scan --bus wrist --bauds 57600,1000000"
    })
public final class ScanCommand extends NodeCommand {
  @Option(names = "--bus", paramLabel = "NAME", description = "The bus, if there are several.")
  @Nullable String bus;

  @Option(
      names = {"--bauds", "--baud"},
      paramLabel = "N[,N]|all",
      description = "The baud rates to try. Default: the present one.")
  @Nullable String bauds;

  @Override
  protected void act(RemoteNode node) {
    Map<String, Object> arguments = new LinkedHashMap<>();
    if (bus != null) {
      arguments.put("bus", bus);
    }
    if (bauds != null) {
      arguments.put("bauds", bauds);
    }
    request(node, "scan", arguments, ScanCommand::describe);
  }

  private static String describe(@Nullable Object data) {
    List<?> servos = Values.list(Values.object(data, "the answer").get("servos"), "servos");
    return servos.isEmpty()
        ? "No servo answered. Try `tendon scan --bauds all`, then `tendon doctor`."
        : Tables.of(servos);
  }
}
