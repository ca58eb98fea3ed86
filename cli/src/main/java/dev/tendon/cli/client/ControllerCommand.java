package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "controller",
    sortOptions = false,
    description = "Send a running controller its input, or show its state.",
    footer = {
      "",
      "Examples:",
      "  tendon call start_controller name=base",
      "  tendon controller base linear_m_s=0.2 angular_rad_s=0.5 --for 3",
      "  tendon controller base",
      "  tendon controller base --watch --json > odometry.jsonl"
    })
public final class ControllerCommand extends NodeCommand {
  private static final long RESEND_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final double LONGEST_SECONDS = 86_400;

  @Parameters(index = "0", paramLabel = "NAME", description = "The controller.")
  String name = "";

  @Parameters(
      index = "1..*",
      paramLabel = "KEY=VALUE",
      description = "Its input. With none, its state is shown.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--for",
      paramLabel = "SECONDS",
      description = "Send the input 20 times a second for this long. Default: once.")
  @Nullable String seconds;

  @Option(names = "--watch", description = "Show every state until Ctrl-C.")
  boolean watch;

  @Override
  protected void act(RemoteNode node) {
    Names.requireSafe(name, "the controller name");
    if (words.isEmpty() && seconds != null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "--for repeats an input; give one, such as linear_m_s=0.2");
    }
    if (!words.isEmpty()) {
      send(node, InputFiles.arguments(words));
    }
    if (words.isEmpty() || watch) {
      show(node);
    } else {
      print(json ? Json.text(Map.of()) : Tables.describe(Map.of()));
    }
  }

  private void send(RemoteNode node, Map<String, Object> input) {
    double time = seconds == null ? 0 : Values.number(seconds, "--for");
    if (time < 0 || time > LONGEST_SECONDS) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "--for must be from 0 to " + Text.number(LONGEST_SECONDS) + " seconds");
    }
    node.input(name, input);
    long end = System.nanoTime() + (long) (time * 1e9);
    for (long left = (long) (time * 1e9); left > 0; left = end - System.nanoTime()) {
      node.listen(Duration.ofNanos(Math.min(left, RESEND_NANOS)));
      // A command that was suspended must not drive again once its time is over.
      if (end - System.nanoTime() > -RESEND_NANOS) {
        node.input(name, input);
      }
    }
  }

  private void show(RemoteNode node) {
    String topic = "controller/" + name + "/state";
    node.requireOnline();
    requireRunning(node);
    node.subscribe(topic);
    long lastState = System.nanoTime();
    // System.out hides a closed pipe from the writer on top of it.
    while (!out().checkError() && !System.out.checkError()) {
      BrokerMessage message = node.next(System.nanoTime() + QUIET_NANOS);
      if (message != null && message.topic().equals(topic)) {
        print(json ? Json.text(message.object()) : line(message.object()));
        lastState = System.nanoTime();
        if (!watch) {
          return;
        }
      } else if (System.nanoTime() - lastState >= QUIET_NANOS) {
        requireRunning(node);
        if (System.nanoTime() - lastState > patience().toNanos()) {
          throw new TendonException(
              ErrorCode.TIMEOUT,
              name + " runs, but has published no state; it may have no outputs");
        }
      }
    }
  }

  private void requireRunning(RemoteNode node) {
    List<String> known = new ArrayList<>();
    Object listed = node.request("controllers", Map.of(), (fraction, message) -> {});
    for (Object each : Values.list(listed, "the controllers")) {
      Map<String, Object> status = Values.object(each, "a controller");
      known.add(String.valueOf(status.get("name")));
      if (name.equals(status.get("name"))) {
        if (Values.flag(status.get("running"), "running")) {
          return;
        }
        throw new TendonException(
            ErrorCode.NOT_READY,
            "%s is not running%s; start it with `tendon call start_controller name=%s`"
                .formatted(
                    name,
                    status.get("reason") == null ? "" : " (" + status.get("reason") + ")",
                    name));
      }
    }
    throw new TendonException(
        ErrorCode.BAD_REQUEST,
        "no controller is called " + Text.quote(name) + "; " + Names.suggest(name, known));
  }

  private static String line(Map<String, Object> state) {
    return state.entrySet().stream()
        .filter(entry -> !entry.getKey().equals("time_ms"))
        .map(
            entry ->
                Tables.cell(entry.getKey())
                    + "="
                    + (entry.getValue() instanceof Number number
                        ? Text.number(Math.rint(number.doubleValue() * 1e4) / 1e4 + 0.0)
                        : Tables.cell(entry.getValue())))
        .collect(Collectors.joining(" "));
  }
}
