package dev.tendon.shell.internal;

import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.terminal.Tables;
import java.util.ArrayList;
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
    List<String> words = words(arguments);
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

  /** The console takes {@code led=[1,2,3]} for a word and a list; this joins them again. */
  private static List<String> words(List<Object> arguments) {
    List<String> words = new ArrayList<>();
    for (Object argument : arguments) {
      int last = words.size() - 1;
      if (argument instanceof List && last >= 0 && words.get(last).endsWith("=")) {
        words.set(last, words.get(last) + argument);
      } else {
        words.add(String.valueOf(argument));
      }
    }
    return words;
  }
}
