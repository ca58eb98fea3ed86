package dev.tendon.cli.motion;

import dev.tendon.cli.client.NodeCommand;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "cancel",
    sortOptions = false,
    customSynopsis = "tendon cancel [FLAGS] [SERVO...]",
    description = "End motions and recordings. Unlike `tendon stop`, it does not latch.",
    footer = {"", "Examples:", "  tendon cancel", "  tendon cancel elbow"})
public final class CancelCommand extends NodeCommand {
  @Parameters(
      paramLabel = "SERVO",
      split = ",",
      description = "Only those with one of these servos or groups.")
  @Nullable List<String> servos;

  @Override
  protected void act(RemoteNode node) {
    request(node, "cancel", Cancellable.given("servos", servos), CancelCommand::describe);
  }

  private static String describe(@Nullable Object data) {
    Map<String, Object> ended = Values.object(data, "the answer");
    return "Joints stopped: %s%nRecordings ended: %s"
        .formatted(Tables.cell(ended.get("servos")), Tables.cell(ended.get("recordings")));
  }
}
