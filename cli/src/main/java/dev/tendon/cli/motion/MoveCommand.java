package dev.tendon.cli.motion;

import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Words;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "move",
    sortOptions = false,
    customSynopsis = "tendon move [FLAGS] SERVO=DEGREES...",
    description = "Move joints together on a smooth curve, and wait until they arrive.",
    footer = {
      "",
      "The joints need torque on. Ctrl-C stops them.",
      "",
      "Examples:",
      "  tendon move main-1=90",
      "  tendon move pan=30 tilt=-10 --duration 1.5",
      "  tendon move pan position_rad=0.5"
    })
public final class MoveCommand extends Cancellable {
  @Parameters(arity = "1..*", paramLabel = "TARGET", description = "Each joint's angle.")
  List<String> words = new ArrayList<>();

  @Option(names = "--duration", paramLabel = "SECONDS", description = "Default: a gentle time.")
  @Nullable String duration;

  @Mixin Tolerance tolerance = new Tolerance();

  @Override
  protected void act(RemoteNode node) {
    boolean asForSet =
        words.stream().anyMatch(word -> word.matches("(?s)-|(position_(deg|rad)\\b|[{@]).*"));
    Map<String, Object> arguments = new LinkedHashMap<>(asForSet ? byServo(node, words) : angles());
    arguments.putAll(given("duration_s", duration, "tolerance_deg", tolerance.degrees));
    List<String> servos = List.copyOf(Values.object(arguments.get("servos"), "servos").keySet());
    requestUntilInterrupted(node, "move", arguments, Map.of("servos", servos));
  }

  private Map<String, Object> angles() {
    Map<String, Object> servos = new LinkedHashMap<>();
    Words.pairs(words, word -> word)
        .forEach((servo, angle) -> servos.put(servo, Map.of("position_deg", angle)));
    return Map.of("servos", servos);
  }
}
