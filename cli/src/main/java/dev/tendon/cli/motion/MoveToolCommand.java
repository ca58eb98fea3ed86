package dev.tendon.cli.motion;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "move-tool",
    sortOptions = false,
    customSynopsis = "tendon move-tool [FLAGS] X Y Z",
    description = "Move the robot's tool to a point or a full pose, and wait until it arrives.",
    footer = {
      "",
      "It needs `robot:` in tendon.yaml, and torque on. Ctrl-C stops the joints.",
      "",
      "Examples:",
      "  tendon move-tool 0.35 0 0.3",
      "  tendon move-tool 0.35 -0.1 0.2 --rpy 0,90,0 --straight --duration 3"
    })
public final class MoveToolCommand extends Cancellable {
  @Parameters(
      arity = "1..3",
      paramLabel = "METRES",
      description = "The point, from the robot's base.")
  List<String> point = new ArrayList<>();

  @Option(
      names = "--rpy",
      paramLabel = "R,P,Y",
      description = "Roll, pitch and yaw in degrees. Default: any orientation.")
  @Nullable String rpy;

  @Option(
      names = "--quaternion",
      paramLabel = "X,Y,Z,W",
      description = "The orientation as a quaternion.")
  @Nullable String quaternion;

  @Option(names = "--straight", description = "Keep the tool on a straight line.")
  boolean straight;

  @Option(names = "--duration", paramLabel = "SECONDS", description = "Default: a gentle time.")
  @Nullable String duration;

  @Mixin Tolerance tolerance = new Tolerance();

  @Override
  protected void act(RemoteNode node) {
    // "0,3 1" must not pass for the three numbers 0, 3 and 1.
    List<String> position =
        point.size() == 1
            ? split(point.get(0))
            : point.stream().map(word -> word.replaceFirst(",$", "")).toList();
    moveUntilInterrupted(
        node,
        "move_tool",
        given(
            "position_m", numbers(position, 3, "the point"),
            "rpy_deg", rpy == null ? null : numbers(split(rpy), 3, "--rpy"),
            "quaternion", quaternion == null ? null : numbers(split(quaternion), 4, "--quaternion"),
            "straight", straight ? true : null,
            "duration_s", duration),
        tolerance);
  }

  private static List<String> split(String text) {
    return Stream.of(text.split(",", -1)).toList();
  }

  private static List<Double> numbers(List<String> words, int count, String what) {
    if (words.size() != count) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "%s needs %d numbers, not %d; write them with a decimal point"
              .formatted(what, count, words.size()));
    }
    return words.stream().map(word -> Values.number(word, "a value of " + what)).toList();
  }
}
