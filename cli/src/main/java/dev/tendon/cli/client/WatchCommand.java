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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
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
      "  tendon watch --tool",
      "  tendon watch --json > frames.jsonl"
    })
public final class WatchCommand extends NodeCommand {
  private static final String TOOL = "tool";
  private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  @Parameters(paramLabel = "SERVO", description = "The servos or groups to show. Default: all.")
  List<String> only = new ArrayList<>();

  @Option(
      names = {"-n", "--frames", "--count"},
      paramLabel = "N",
      description = "End after this many frames. Default: run until Ctrl-C.")
  @Nullable String frames;

  @Option(names = "--tool", description = "Show the tool's pose in place of the servos.")
  boolean toolOnly;

  private final WatchView view = new WatchView();
  private long linesDrawn;

  @Override
  protected void act(RemoteNode node) {
    long left =
        frames == null ? Long.MAX_VALUE : Values.integer(frames, "--frames", 1, Integer.MAX_VALUE);
    boolean live = onTerminal() && !json;
    if (toolOnly && !only.isEmpty()) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "give servos or --tool, not both");
    }
    node.requireOnline();
    requireKnown(node);
    node.subscribe("safety", "bus/+/state");
    if (!toolOnly) {
      node.subscribe("bus/+/frame");
    }
    if (toolOnly || (live && only.isEmpty())) {
      node.subscribe(TOOL);
    }
    long lastFrame = System.nanoTime();
    long redraw = lastFrame + REDRAW_NANOS;
    boolean warned = false;
    // System.out hides a closed pipe from the writer on top of it.
    while (left > 0 && !out().checkError() && !System.out.checkError()) {
      BrokerMessage message = node.next(redraw);
      long now = System.nanoTime();
      if (message != null && take(node, message, live, now)) {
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
            ErrorCode.TIMEOUT,
            toolOnly ? WatchView.NO_TOOL : "no servo has reported; `tendon doctor` finds out why");
      }
      if (toolOnly && !live && !warned && now - lastFrame > WatchView.STALE_NANOS) {
        warned = true;
        warn(WatchView.NO_TOOL);
      }
    }
  }

  private void requireKnown(RemoteNode node) {
    for (String name : only) {
      if (!node.hasServo(name)) {
        List<String> known =
            Stream.concat(
                    node.servos().stream().map(servo -> String.valueOf(servo.get("name"))),
                    node.groups().keySet().stream())
                .toList();
        throw new TendonException(
            ErrorCode.UNKNOWN_SERVO,
            "unknown servo "
                + Text.quote(name)
                + "; "
                + (name.equals(TOOL) ? "for its pose, give --tool" : Names.suggest(name, known)));
      }
    }
  }

  /** Whether the message counts as a frame. */
  private boolean take(RemoteNode node, BrokerMessage message, boolean live, long now) {
    if (message.topic().equals(TOOL) && !message.object().isEmpty()) {
      if (live) {
        view.updateTool(message.object(), now);
      } else {
        print(json ? Json.text(message.object()) : WatchView.toolLine(message.object()));
      }
      return toolOnly;
    }
    return message.topic().endsWith("/frame")
        && takeFrame(message.object(), shown(node), live, now);
  }

  /** Whether the frame had a servo to show. */
  private boolean takeFrame(
      Map<String, Object> frame, Predicate<String> shown, boolean live, long now) {
    Map<String, Object> states =
        Values.object(frame.getOrDefault("servos", new HashMap<>()), "a frame");
    states.keySet().removeIf(shown.negate());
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
    Optional<String> tool = view.tool(now);
    if (toolOnly) {
      parts.add(tool.orElse(WatchView.NO_TOOL));
    } else {
      Predicate<String> shown = shown(node);
      parts.add(
          view.table(
              node.servos().stream()
                  .filter(servo -> shown.test(String.valueOf(servo.get("name"))))
                  .toList(),
              now));
      tool.ifPresent(line -> parts.add("\n" + line));
    }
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

  /** A group comes with the shadows of its joints, and is looked up anew since it may change. */
  private Predicate<String> shown(RemoteNode node) {
    if (only.isEmpty()) {
      return any -> true;
    }
    Set<Object> shown = new HashSet<>(only);
    Set<Object> members = new HashSet<>();
    Set<Object> groups = new HashSet<>(only);
    node.servos().forEach(servo -> groups.remove(servo.get("name")));
    groups.forEach(group -> members.addAll(Values.items(node.groups().get(group))));
    shown.addAll(members);
    node.servos().stream()
        .filter(servo -> members.contains(servo.get("shadows")))
        .forEach(shadow -> shown.add(shadow.get("name")));
    return shown::contains;
  }
}
