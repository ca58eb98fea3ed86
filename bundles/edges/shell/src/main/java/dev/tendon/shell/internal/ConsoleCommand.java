package dev.tendon.shell.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.support.terminal.Tables;
import java.util.List;
import org.apache.karaf.shell.api.console.Command;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Parser;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;

/** A {@code tendon:*} command: words in, text out. */
record ConsoleCommand(String name, String description, Body body) implements Command {
  interface Body {
    String run(List<String> words, Progress progress);
  }

  @Override
  public String getScope() {
    return "tendon";
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public String getDescription() {
    return description;
  }

  @Override
  public @Nullable Completer getCompleter(boolean scoped) {
    return null;
  }

  @Override
  public @Nullable Parser getParser() {
    return null;
  }

  @Override
  public Object execute(Session session, List<Object> arguments) throws CommandException {
    List<String> words = arguments.stream().map(String::valueOf).toList();
    if (words.contains("--help")) {
      return description;
    }
    try {
      return body.run(
          words,
          (fraction, message) ->
              session
                  .getConsole()
                  .println(Math.round(fraction * 100) + "% " + Tables.cell(message)));
    } catch (TendonException e) {
      throw new CommandException(e.code().key() + ": " + Tables.cell(e.getMessage()));
    }
  }
}
