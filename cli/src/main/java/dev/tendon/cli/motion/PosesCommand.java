package dev.tendon.cli.motion;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.client.NodeCommand;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "poses",
    sortOptions = false,
    customSynopsis = "tendon poses [FLAGS] [save NAME [SERVO...] | delete NAME]",
    description = "List the node's poses, teach one from where the joints are, or delete one.",
    footer = {
      "",
      "`tendon move NAME` goes to a pose. Saving replaces a taught pose of that name.",
      "",
      "Examples:",
      "  tendon poses",
      "  tendon poses save above arm",
      "  tendon poses delete above"
    })
public final class PosesCommand extends NodeCommand {
  @Parameters(
      paramLabel = "WORD",
      description = "What to do. Without servos or groups, save takes all joints but wheels.")
  List<String> words = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    String action = words.isEmpty() ? "list" : words.get(0);
    if (action.equals("list") && words.size() <= 1) {
      request(node, "poses", Map.of(), PosesCommand::list);
    } else if (action.equals("save") && words.size() >= 2) {
      String servos = words.size() == 2 ? null : String.join(",", words.subList(2, words.size()));
      requestAndWarn(
          node,
          "save_pose",
          Cancellable.given("name", words.get(1), "servos", servos),
          PosesCommand::saved);
    } else if (action.equals("delete") && words.size() == 2) {
      requestAndWarn(node, "delete_pose", Map.of("name", words.get(1)), Tables::describe);
    } else {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "give save NAME [SERVO...] or delete NAME, or nothing for the list");
    }
  }

  private static String saved(@Nullable Object data) {
    Map<String, Object> pose = Values.object(data, "the answer");
    return "%s '%s': %s"
        .formatted(
            Boolean.TRUE.equals(pose.get("replaced")) ? "Replaced" : "Saved",
            Tables.cell(pose.get("name")),
            positions(pose.get("servos")));
  }

  private static String list(@Nullable Object data) {
    List<Map<String, Object>> rows = new ArrayList<>();
    for (Object pose : Values.list(data, "the answer")) {
      Map<String, Object> row = new LinkedHashMap<>(Values.object(pose, "a pose"));
      row.computeIfPresent("servos", (key, servos) -> positions(servos));
      rows.add(row);
    }
    return rows.isEmpty()
        ? "There are none. Teach one with `tendon poses save NAME`."
        : Tables.of(rows);
  }

  /** As {@code tendon move} takes them. */
  private static String positions(@Nullable Object servos) {
    return Cancellable.positionRows(servos).stream()
        .map(
            row ->
                Tables.cell(row.get("servo"))
                    + "="
                    + (row.containsKey("position_mm")
                        ? Tables.cell(row.get("position_mm")) + "mm"
                        : Tables.cell(row.get("position_deg"))))
        .collect(Collectors.joining(" "));
  }
}
