package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.client.InputFiles;
import dev.tendon.cli.node.ArmExample;
import dev.tendon.formats.json.Json;
import dev.tendon.ik.Arm;
import dev.tendon.ik.IkBenchmark;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.UrdfSource;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code tendon bench ik}. */
@Command(
    name = "ik",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Measure how often and how fast move_tool's solver finds a pose.",
      "It solves random reachable poses from zero, within the URDF's limits. It needs no node."
    },
    footer = {
      "",
      "Examples:",
      "  tendon bench ik",
      "  tendon bench ik --urdf arm.urdf --tool end_link --json"
    })
final class IkCommand implements Callable<Integer> {
  private static final int MOST_POSES = 1_000_000;

  @Spec @Nullable CommandSpec spec;

  @Option(names = "--urdf", paramLabel = "FILE", description = "Default: the demo's Manipulator-H.")
  @Nullable Path urdf;

  @Option(names = "--tool", paramLabel = "LINK", description = "Default: the file's only end.")
  @Nullable String tool;

  @Option(names = "--base", paramLabel = "LINK", description = "Default: the root.")
  @Nullable String base;

  @Option(names = "--poses", paramLabel = "N", description = "Default: 10000.")
  int poses = 10_000;

  @Option(names = "--seed", paramLabel = "N", description = "Picks the poses. Default: 1.")
  long seed = 1;

  @Option(names = "--position-only", description = "Leave the orientation free.")
  boolean positionOnly;

  @Option(names = "--json", description = "Print JSON instead of text.")
  boolean json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Override
  public Integer call() {
    if (poses < 1 || poses > MOST_POSES) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "--poses must be from 1 to " + MOST_POSES);
    }
    Arm arm = arm();
    IkBenchmark result = IkBenchmark.run(arm, poses, seed, !positionOnly);
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    out.println(json ? json(arm, result) : text(arm, result));
    out.flush();
    return 0;
  }

  private Arm arm() {
    Path file = urdf != null ? urdf : ArmExample.installed().urdf();
    try {
      Urdf robot = Urdf.parse(UrdfSource.read(file));
      String end = tool != null ? tool : urdf == null ? ArmExample.TOOL : robot.leaf();
      return Arm.of(robot, base != null ? base : robot.root(), end);
    } catch (IOException e) {
      throw InputFiles.cannot("read", file, e);
    }
  }

  private static String json(Arm arm, IkBenchmark result) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("joints", arm.size());
    figures.put("poses", result.poses());
    figures.put("solved", result.solved());
    figures.put("mean_ms", result.meanMs());
    figures.put("longest_ms", result.longestMs());
    return Json.text(figures);
  }

  private static String text(Arm arm, IkBenchmark result) {
    return String.format(
        Locale.ROOT,
        "Solved %d of %d poses (%.2f %%) to 0.01 mm and 0.00001 rad, with %d joints.%nA pose took %.3f ms on average, and %.1f ms at most.",
        result.solved(),
        result.poses(),
        Math.floor(1e4 * result.solved() / result.poses()) / 100,
        arm.size(),
        result.meanMs(),
        result.longestMs());
  }
}
