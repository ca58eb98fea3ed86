package dev.tendon.cli;

import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns every failure of a command into one line. {@code TENDON_DEBUG} adds the stack trace. */
final class Errors {
  private Errors() {}

  static int wrongUsage(ParameterException failure, String[] args) {
    CommandSpec spec = failure.getCommandLine().getCommandSpec();
    String help = " See `" + spec.qualifiedName() + " --help`.";
    print(failure.getCommandLine(), sentence(describeUsage(failure, spec)) + help);
    return CommandLine.ExitCode.USAGE;
  }

  static int failed(Exception failure, CommandLine command) {
    print(command, describe(failure));
    if (System.getenv("TENDON_DEBUG") != null) {
      failure.printStackTrace(command.getErr());
    }
    return CommandLine.ExitCode.SOFTWARE;
  }

  private static String describeUsage(ParameterException failure, CommandSpec spec) {
    if (failure.getCause() instanceof TendonException refusal) {
      return refusal.getMessage();
    }
    if (failure instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String typed = unmatched.getUnmatched().get(0);
      if (typed.startsWith("-")) {
        String flag = typed.split("=", 2)[0];
        List<String> known = spec.options().stream().map(option -> option.longestName()).toList();
        return "Unknown flag " + Text.quote(flag) + "; " + Names.suggest(flag, known);
      }
      return spec.subcommands().isEmpty()
          ? "Unexpected argument " + Text.quote(typed)
          : "Unknown command "
              + Text.quote(typed)
              + "; "
              + Names.suggest(typed, spec.subcommands().keySet());
    }
    return String.valueOf(failure.getMessage());
  }

  private static String describe(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TendonException refusal) {
        return refusal.getMessage();
      } else if (cause instanceof NoSuchFileException missing) {
        return missing.getFile() + " does not exist.";
      } else if (cause instanceof AccessDeniedException denied) {
        return "No permission to use " + denied.getFile() + ".";
      } else if (cause instanceof FileSystemException file && file.getReason() != null) {
        return sentence(String.valueOf(file.getMessage()));
      }
    }
    return "Unexpected failure: " + failure + ". Set TENDON_DEBUG=1 for the details.";
  }

  private static String sentence(String text) {
    return text.endsWith(".") || text.endsWith("?") ? text : text + ".";
  }

  private static void print(CommandLine command, String message) {
    command.getErr().println("tendon: " + message.strip().replaceAll("\\s*\\R\\s*", " "));
    command.getErr().flush();
  }
}
