package dev.tendon.cli.client;

import dev.tendon.cli.motion.MotionFile;
import dev.tendon.terminal.Tables;
import dev.tendon.terminal.Words;
import dev.tendon.text.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "call",
    sortOptions = false,
    customSynopsis = "tendon call [FLAGS] OP [JSON | @FILE | - | KEY=VALUE]...",
    description = "Run any operation. `tendon call operations` lists them.",
    footer = {
      "",
      "Examples:",
      "  tendon call set_id '{\"servo\": \"main-1\", \"id\": 3}'",
      "  tendon call set_baud baud=1000000",
      "  tendon call backup servo=main-1 > main-1.json",
      "  tendon call restore servo=main-1 backup=@main-1.json",
      "  ros2 topic echo --once --full-length /plan | tendon call trajectory -"
    })
public final class CallCommand extends NodeCommand {
  @Parameters(index = "0", paramLabel = "OP", description = "The operation.")
  String operation = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ARGUMENT",
      description =
          "A JSON object or pairs. @FILE and - stand for the JSON in a file and on standard input.")
  List<String> words = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    String name = Names.key(operation);
    for (Map<String, Object> arguments : requests(name)) {
      request(node, name, arguments, Tables::describe);
    }
  }

  /** A trajectory or a sequence may also be YAML, and so several messages from ROS. */
  private List<Map<String, Object>> requests(String name) {
    boolean trajectory = name.equals("trajectory");
    String first = words.isEmpty() ? "" : words.get(0);
    boolean fromFile = InputFiles.isFile(first) || first.matches("(?i)[^={]+\\.(json|ya?ml|txt)");
    if (!fromFile || !(trajectory || name.equals("sequence"))) {
      return List.of(InputFiles.arguments(words));
    }
    MotionFile file = MotionFile.read(first);
    Map<String, Object> typed = Words.pairs(words.subList(1, words.size()), InputFiles::value);
    List<Map<String, Object>> requests = new ArrayList<>();
    for (Map<String, Object> read :
        trajectory ? file.trajectories(typed.remove("message")) : List.of(file.sequence())) {
      Map<String, Object> arguments = new LinkedHashMap<>(read);
      arguments.putAll(typed);
      requests.add(arguments);
    }
    return requests;
  }
}
