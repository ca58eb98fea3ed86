package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    sortOptions = false,
    description = "Write the EEPROM settings of tendon.yaml that differ from the servos'.",
    footer = {
      "",
      "It shows the changes first, and on a terminal asks before it writes them.",
      "The servos that would change need torque off.",
      "",
      "Examples:",
      "  tendon apply --dry-run",
      "  tendon apply",
      "  tendon apply shoulder elbow --yes"
    })
public final class ApplyCommand extends NodeCommand {
  private static final String NO_CHANGE = "Nothing to write.";

  @Parameters(
      paramLabel = "SERVO",
      split = ",",
      description = "The servos or groups. Default: all.")
  List<String> servos = new ArrayList<>();

  @Option(names = "--dry-run", description = "Only show the changes.")
  boolean dryRun;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  boolean yes;

  @Override
  protected void act(RemoteNode node) {
    if (dryRun) {
      request(node, "apply", arguments(true), ApplyCommand::describe);
      return;
    }
    Object plan = node.request("apply", arguments(true), this::showProgress);
    endProgress();
    Map<String, Object> planned = ChangeTable.changed(plan);
    if (!planned.isEmpty()) {
      // With --json, standard output holds the answer alone.
      PrintWriter person = json ? err() : out();
      boolean asks = !yes && Tty.present();
      String table = ChangeTable.of(planned);
      // The answer repeats any warning, but that is too late for one who has to decide.
      person.println(asks ? ChangeTable.withWarning(table, plan) : table);
      person.flush();
      if (asks) {
        confirm(person);
        requireUnchanged(node, planned);
      }
    }
    request(
        node,
        "apply",
        arguments(false),
        done ->
            ChangeTable.changed(done).equals(planned)
                ? ChangeTable.withWarning(planned.isEmpty() ? NO_CHANGE : "Written.", done)
                : describe(done));
  }

  private Map<String, Object> arguments(boolean onlyShow) {
    return servos.isEmpty()
        ? Map.of("dry_run", onlyShow)
        : Map.of("dry_run", onlyShow, "servos", servos);
  }

  private static void confirm(PrintWriter person) {
    person.append("Write these? [y/N] ").flush();
    String answer;
    try {
      answer =
          new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset())).readLine();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (answer == null || !Names.key(answer).matches("y|yes")) {
      throw new TendonException(ErrorCode.CANCELLED, "nothing was written");
    }
  }

  /** The file may have been saved again while the question stood. */
  private void requireUnchanged(RemoteNode node, Map<String, Object> planned) {
    Object plan = node.request("apply", arguments(true), (fraction, message) -> {});
    if (!ChangeTable.changed(plan).equals(planned)) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          "the changes are no longer those shown, so nothing was written; run it again");
    }
  }

  private static String describe(@Nullable Object answer) {
    Map<String, Object> changed = ChangeTable.changed(answer);
    boolean onlyShown = Boolean.TRUE.equals(Values.object(answer, "the answer").get("dry_run"));
    String text;
    if (changed.isEmpty()) {
      text = onlyShown ? NO_CHANGE : "Nothing was written.";
    } else if (onlyShown) {
      text = ChangeTable.of(changed) + "\nNothing was written.";
    } else {
      text = "Written:\n" + ChangeTable.of(changed);
    }
    return ChangeTable.withWarning(text, answer);
  }
}
