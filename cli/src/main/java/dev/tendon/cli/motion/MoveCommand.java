package dev.tendon.cli.motion;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Words;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "move",
    sortOptions = false,
    customSynopsis = "tendon move [FLAGS] POSE | SERVO=POSITION...",
    description = "Move joints together on a smooth curve, and wait until they arrive.",
    footer = {
      "",
      "The joints need torque on. Ctrl-C stops them.",
      "",
      "Examples:",
      "  tendon move main-1=90",
      "  tendon move pan=30 tilt=-10 --duration 1.5",
      "  tendon move rest",
      "  tendon move arm=0 gripper=20mm",
      "  tendon move pan position_rad=0.5"
    })
public final class MoveCommand extends Cancellable {
  private static final String POSE = "pose";
  private static final Pattern WITH_UNIT = Pattern.compile("(?i)(.*[\\d.]) ?(deg|°|rad|mm)");

  @Parameters(
      paramLabel = "TARGET",
      description = "A pose, or each joint's or group's position in its own unit: degrees or mm.")
  List<String> words = new ArrayList<>();

  @Option(names = "--pose", paramLabel = "NAME", description = "A declared or taught pose.")
  @Nullable String pose;

  @Option(names = "--duration", paramLabel = "SECONDS", description = "Default: a gentle time.")
  @Nullable String duration;

  @Mixin Tolerance tolerance = new Tolerance();
  @Spec @Nullable CommandSpec command;

  @Override
  protected void act(RemoteNode node) {
    if (words.isEmpty() && pose == null) {
      throw new ParameterException(
          Objects.requireNonNull(command).commandLine(),
          "Missing TARGET: give a pose, or SERVO=POSITION");
    }
    boolean asForSet =
        words.stream().anyMatch(word -> word.matches("(?s)-|(position_(deg|rad|mm)\\b|[{@]).*"));
    Map<String, Object> arguments = new LinkedHashMap<>(asForSet ? whole(node) : targets());
    arguments.putAll(given(POSE, pose, "duration_s", duration));
    moveUntilInterrupted(node, "move", arguments, tolerance);
  }

  private Map<String, Object> whole(RemoteNode node) {
    Map<String, Object> request = byServo(node, words);
    // JSON without "servos" is taken for them, unless it gives a pose.
    return request.get("servos") instanceof Map<?, ?> servos && servos.get(POSE) instanceof String
        ? Values.object(servos, "the JSON")
        : request;
  }

  private Map<String, Object> targets() {
    List<String> pairs = new ArrayList<>(words);
    if (pose == null
        && !pairs.get(0).contains("=")
        && (pairs.size() == 1 || pairs.get(1).contains("="))) {
      pose = pairs.remove(0);
    }
    Map<String, Object> plain = new LinkedHashMap<>();
    Map<String, Object> withUnit = new LinkedHashMap<>();
    Words.pairs(pairs, word -> word)
        .forEach(
            (servo, position) -> {
              Matcher parts = WITH_UNIT.matcher(position.toString());
              if (servo.equals(POSE) && pose == null && position.toString().matches("\\p{L}.*")) {
                pose = position.toString();
              } else if (parts.matches()) {
                String unit = parts.group(2).toLowerCase(Locale.ROOT).replace("°", "deg");
                withUnit.put(servo, Map.of("position_" + unit, parts.group(1)));
              } else {
                plain.put(servo, position);
              }
            });
    if (pose != null && !plain.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "beside a pose, give each position its unit, as in wrist=90deg or gripper=20mm");
    }
    // Only the node knows each joint's unit, and a pose that is written out leaves it to the node.
    return given(
        POSE, plain.isEmpty() ? null : plain, "servos", withUnit.isEmpty() ? null : withUnit);
  }
}
