package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "watch",
    sortOptions = false,
    description = "Show the servos in a live table, or line by line in a pipe.",
    footer = {
      "",
      "Examples:",
      "  tendon watch",
      "  tendon watch main-1 --frames 1",
      "  tendon watch --json > frames.jsonl"
    })
public final class WatchCommand extends NodeCommand {
  private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  @Parameters(paramLabel = "SERVO", description = "The servos to show. Default: all.")
  List<String> only = new ArrayList<>();

  @Option(
      names = {"-n", "--frames", "--count"},
      paramLabel = "N",
      description = "End after this many frames. Default: run until Ctrl-C.")
  @Nullable String frames;

  private final WatchView view = new WatchView();
  private long linesDrawn;

  @Override
  protected void act(RemoteNode node) {
    long left =
        frames == null ? Long.MAX_VALUE : Values.integer(frames, "--frames", 1, Integer.MAX_VALUE);
    boolean live = onTerminal() && !json;
    node.requireOnline();
    requireKnown(node);
    node.subscribe("safety", "bus/+/state", "bus/+/frame");
    long lastFrame = System.nanoTime();
    long redraw = lastFrame + REDRAW_NANOS;
    // System.out hides a closed pipe from the writer on top of it.
    while (left > 0 && !out().checkError() && !System.out.checkError()) {
      BrokerMessage message = node.next(redraw);
      long now = System.nanoTime();
      if (message != null
          && message.topic().endsWith("/frame")
          && take(message.object(), live, now)) {
        left--;
        lastFrame = now;
      }
      if (now - redraw >= 0 || left == 0) {
        redraw = now + REDRAW_NANOS;
        if (live) {
          draw(node, now);
        }
      }
      node.requireOnline();
      if (frames != null && now - lastFrame > patience().toNanos()) {
        throw new TendonException(
            ErrorCode.TIMEOUT, "no servo has reported; `tendon doctor` finds out why");
      }
    }
  }

  private void requireKnown(RemoteNode node) {
    List<String> known =
        node.servos().stream().map(servo -> String.valueOf(servo.get("name"))).toList();
    for (String name : only) {
      if (!known.contains(name)) {
        throw new TendonException(
            ErrorCode.UNKNOWN_SERVO,
            "unknown servo " + Text.quote(name) + "; " + Names.suggest(name, known));
      }
    }
  }

  /** Whether the frame had a servo to show. */
  private boolean take(Map<String, Object> frame, boolean live, long now) {
    Map<String, Object> states =
        Values.object(frame.getOrDefault("servos", new HashMap<>()), "a frame");
    states.keySet().removeIf(name -> !shown(name));
    if (states.isEmpty()) {
      return false;
    }
    if (live) {
      view.update(states, now);
    } else if (json) {
      print(Json.text(frame));
    } else {
      states.forEach((name, state) -> print(WatchView.line(name, Values.object(state, name))));
    }
    return true;
  }

  private void draw(RemoteNode node, long now) {
    List<String> parts = new ArrayList<>();
    for (BrokerMessage message : node.messages()) {
      if (message.topic().equals("safety") && message.object().get("reason") != null) {
        boolean stopped = Boolean.TRUE.equals(message.object().get("stopped"));
        parts.add(
            (stopped ? "STOPPED: " : "WAITING: ") + Tables.cell(message.object().get("reason")));
      } else if (message.topic().endsWith("/state") && !message.object().isEmpty()) {
        parts.add(busLine(message.topic().split("/", -1)[1], message.object()));
      }
    }
    parts.add("");
    parts.add(
        view.table(node.servos().stream().filter(servo -> shown(servo.get("name"))).toList(), now));
    List<String> lines = String.join("\n", parts).lines().toList();
    // Wrapping is off while drawing, so that going up by the count of lines reaches the first.
    String up = linesDrawn == 0 ? "" : "\033[" + linesDrawn + "A";
    out()
        .append(up + "\r\033[?7l" + String.join("\033[K\n", lines) + "\033[K\n\033[J\033[?7h")
        .flush();
    linesDrawn = lines.size();
  }

  private static String busLine(String bus, Map<String, Object> state) {
    return Tables.cell(
        "bus "
            + bus
            + ": "
            + state.get("state")
            + (state.get("baud") == null ? "" : ", " + state.get("baud") + " baud")
            + ", "
            + state.get("rate_hz")
            + " Hz"
            + (state.get("reason") == null ? "" : ", " + state.get("reason")));
  }

  private boolean shown(@Nullable Object name) {
    return only.isEmpty() || only.contains(String.valueOf(name));
  }
}
