package dev.tendon.cli.client;

import dev.tendon.terminal.Tables;
import dev.tendon.terminal.Words;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "read",
    sortOptions = false,
    customSynopsis = "tendon read [FLAGS] SERVO... [REGISTER...] [SERVO... [REGISTER...]]...",
    description = "Read raw values from registers, by name.",
    footer = {
      "",
      "Examples:",
      "  tendon read main-1",
      "  tendon read main-1 present_position 'Present Temperature'",
      "  tendon read main-1 main-2 present_position --json"
    })
public final class ReadCommand extends NodeCommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "WORD",
      description = "Servos or groups, each followed by its registers; none for the whole table.")
  List<String> words = new ArrayList<>();

  @Override
  protected void act(RemoteNode node) {
    request(
        node,
        "read",
        Map.of("servos", Words.namesByServo(words, node::hasServo)),
        data -> Tables.registers(Values.object(data, "the answer")));
  }
}
