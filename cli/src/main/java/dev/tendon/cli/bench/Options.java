package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code tendon bench}. The node and the simulator check those that are theirs. */
final class Options {
  static final String DEFAULT_SERVOS = "1-12=H54-200-S500-R";
  static final int DEFAULT_BAUD = 4_000_000;

  /** What can be measured, in the order in which it is. */
  enum Phase {
    READ,
    DELAY,
    WRITE,
    SILENT;

    boolean sendsGoals() {
      return this == DELAY || this == WRITE;
    }
  }

  @Option(
      names = "--servos",
      paramLabel = "LIST",
      description = "The simulated servos. Default: " + DEFAULT_SERVOS + ".")
  @Nullable String servos;

  @Option(names = "--buses", paramLabel = "N", description = "Simulate this many such buses.")
  int buses = 1;

  @Option(names = "--serial", paramLabel = "PATH", description = "Measure on this port instead.")
  @Nullable String serial;

  @Option(names = "--tcp", paramLabel = "HOST:PORT", description = "Or on this serial server.")
  @Nullable String tcp;

  @Option(
      names = "--allow-motion",
      description =
          "On your own port, switch torque on and move each servo by up to "
              + MeasuredServo.SWING
              + " pulses. Without it, the benchmark only reads.")
  boolean allowMotion;

  @Option(
      names = "--baud",
      paramLabel = "N",
      description = "Default: " + DEFAULT_BAUD + ", or found by trying on your own port.")
  @Nullable Integer baud;

  @Option(names = "--rate", paramLabel = "HZ|max", description = "The bus cycle. Default: max.")
  String rate = "max";

  @Option(names = "--publish-rate", paramLabel = "HZ|max", description = "Default: 20.")
  String publishRate = "20";

  @Option(
      names = "--broker",
      paramLabel = "URL",
      description = "An outside broker that needs no login. Default: the embedded one.")
  @Nullable String broker;

  @Option(
      names = "--phases",
      paramLabel = "NAME",
      split = ",",
      description = "Any of read, delay, write and silent. Default: all that the bus allows.")
  List<Phase> phases = new ArrayList<>();

  @Option(names = "--seconds", paramLabel = "S", description = "Of each phase. Default: 5.")
  double seconds = 5;

  @Option(names = "--warm-up", paramLabel = "S", description = "Before each phase. Default: 3.")
  double warmUp = 3;

  @Option(
      names = "--peer",
      paramLabel = "COMMAND",
      description =
          "A shell command to run on the same bus afterwards. It gets $BENCH_PORT, $BENCH_BAUD, $BENCH_IDS and $BENCH_SECONDS, and prints its rate in hertz as its last line. May be repeated.")
  List<String> peers = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON instead of a table.")
  boolean json;

  boolean simulated() {
    return serial == null && tcp == null;
  }

  void check() {
    require(serial == null || tcp == null, "give --serial or --tcp, not both");
    require(
        simulated() || (servos == null && buses == 1),
        "--servos and --buses are for the simulator; leave them out with --serial or --tcp");
    require(buses >= 1 && buses <= 16, "--buses must be from 1 to 16");
    require(seconds >= 0.1 && seconds <= 120, "--seconds must be from 0.1 to 120");
    require(warmUp >= 0 && warmUp <= 600, "--warm-up must be from 0 to 600");
    require(
        simulated() || allowMotion || phases.stream().noneMatch(Phase::sendsGoals),
        "the phases delay and write switch torque on and move the servos; add --allow-motion once the robot is clear");
    require(
        simulated() || !phases.contains(Phase.SILENT),
        "the phase silent needs the simulator; leave it out with --serial or --tcp");
  }

  /** A servo can only be silenced where another is left to count the cycles by. */
  List<Phase> phasesFor(int servosOnBus) {
    boolean canSilence = simulated() && servosOnBus > 1;
    require(canSilence || !phases.contains(Phase.SILENT), "the phase silent needs two servos");
    return Stream.of(Phase.values())
        .filter(phase -> phases.isEmpty() || phases.contains(phase))
        .filter(phase -> !phase.sendsGoals() || simulated() || allowMotion)
        .filter(phase -> phase != Phase.SILENT || canSilence)
        .toList();
  }

  private static void require(boolean sound, String otherwise) {
    if (!sound) {
      throw new TendonException(ErrorCode.BAD_REQUEST, otherwise);
    }
  }
}
