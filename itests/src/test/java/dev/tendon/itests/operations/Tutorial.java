package dev.tendon.itests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.ManualClock;
import dev.tendon.simulator.SimBus;
import dev.tendon.terminal.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Runs the commands of {@code docs/tutorial.md} in order. Its sleeps move the servos' clock. */
final class Tutorial {
  private static final int PACKETS_OF_A_FEW_CYCLES = 10;
  private static final Pattern BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");
  private static final Pattern REFUSED = Pattern.compile("# refused: (\\w+)");
  private static final Pattern PLAIN_REQUEST =
      Pattern.compile("tendon scan|tendon (set|read|write|call) [^@>]*");

  private final Deque<String> commands = new ArrayDeque<>();
  private final Node node;
  private final SimBus bus;
  private final ManualClock clock;
  private final Path folder;
  private final boolean pasted;

  /**
   * Unless they are {@code pasted} into a shell, requests go straight to MQTT, which is quicker.
   */
  Tutorial(Node node, SimBus bus, ManualClock clock, Path folder, boolean pasted)
      throws IOException {
    this.node = node;
    this.bus = bus;
    this.clock = clock;
    this.folder = folder;
    this.pasted = pasted;
    BLOCK.matcher(text()).results().flatMap(block -> block.group(1).lines()).forEach(commands::add);
  }

  static String text() throws IOException {
    return Files.readString(Tendon.root().resolve("docs/tutorial.md"));
  }

  /** Runs commands up to the next that contains {@code part}, and returns what that one said. */
  String through(String part) {
    while (true) {
      assertThat(commands).as("a further command with '%s'", part).isNotEmpty();
      String command = commands.remove();
      String output = run(command);
      if (command.contains(part)) {
        return output;
      }
    }
  }

  /** Runs commands through the next sleep. */
  void settle() {
    through("sleep");
  }

  /** Passes over a command that only a terminal has. */
  void skip(String name) {
    assertThat(commands.remove()).startsWith("tendon " + name);
  }

  boolean pasted() {
    return pasted;
  }

  Collection<String> remaining() {
    return commands;
  }

  private String run(String command) {
    if (command.startsWith("sleep ")) {
      // As in a real sleep, the last command arrives first, and the node sees the result after.
      awaitCycles();
      clock.advance(Duration.ofSeconds(Long.parseLong(command.substring(6))));
      awaitCycles();
      return "";
    }
    String refusal =
        REFUSED.matcher(command).results().map(code -> code.group(1)).findAny().orElse(null);
    if (!pasted && PLAIN_REQUEST.matcher(command).matches()) {
      Message answer = request(List.of(command.replaceAll(" +#.*|'", "").split(" ", -1)));
      return refusal == null ? answer.ok().string("data") : answer.refused(refusal);
    }
    Result result = paste(command);
    if (refusal == null) {
      assertThat(result.exit()).as("%s gave %s", command, result).isZero();
      return result.out();
    }
    assertThat(result.failsWithOneLine()).as(command).startsWith("tendon: " + refusal + ": ");
    return result.err();
  }

  private void awaitCycles() {
    long enough = bus.packetCount() + PACKETS_OF_A_FEW_CYCLES;
    Waits.until(() -> "the bus cycle", () -> bus.packetCount() > enough);
  }

  private Result paste(String command) {
    ProcessBuilder shell = Tendon.command().command("sh", "-c", command).directory(folder.toFile());
    shell
        .environment()
        .merge("PATH", Tendon.install().resolve("bin").toString(), (path, bin) -> bin + ":" + path);
    shell.environment().put("TENDON_BROKER", node.brokerUrl());
    return Program.run(shell);
  }

  private Message request(List<String> line) {
    List<String> words = line.subList(2, line.size());
    Predicate<String> isServo = word -> word.startsWith("main-");
    Probe mqtt = node.mqtt();
    return switch (line.get(1)) {
      case "set" ->
          mqtt.exchange("set", "response/set", servos(Words.pairsByServo(words, isServo)));
      case "scan" -> mqtt.request("scan", "{}");
      case "write" -> mqtt.request("write", servos(Words.pairsByServo(words, isServo)));
      case "read" -> mqtt.request("read", servos(Words.namesByServo(words, isServo)));
      default ->
          mqtt.request(
              words.get(0), Json.text(Words.pairs(words.subList(1, words.size()), Words::value)));
    };
  }

  private static String servos(Object byServo) {
    return Json.text(Map.of("servos", byServo));
  }
}
