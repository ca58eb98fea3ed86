package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import dev.tendon.terminal.Words;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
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
      "  tendon call restore servo=main-1 backup=@main-1.json"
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
    boolean fromFile = !words.isEmpty() && InputFiles.isFile(words.get(0));
    Map<String, Object> arguments = new LinkedHashMap<>();
    if (fromFile) {
      arguments.putAll(Values.object(InputFiles.value(words.get(0)), words.get(0)));
    }
    // What is typed after a file wins over it.
    arguments.putAll(Words.pairs(words.subList(fromFile ? 1 : 0, words.size()), InputFiles::value));
    request(node, Names.key(operation), arguments, Tables::describe);
  }
}
