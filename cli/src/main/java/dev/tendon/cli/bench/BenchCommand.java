package dev.tendon.cli.bench;

import dev.tendon.cli.bench.Options.Phase;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code tendon bench}. */
@Command(
    name = "bench",
    subcommands = IkCommand.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Measure the cycle rate, jitter, CPU and command delay of a node.",
      "It starts a node of its own, on simulated servos that take the wire's time or on your port."
    },
    footer = {
      "",
      "Examples:",
      "  tendon bench",
      "  tendon bench --broker tcp://localhost:1883 --rate 500 --phases read --json",
      "  tendon bench --serial /dev/ttyUSB0",
      "  tendon bench ik"
    })
public final class BenchCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin Options options = new Options();

  @Override
  public Integer call() throws IOException {
    CommandLine command = Objects.requireNonNull(spec).commandLine();
    options.check();
    try (BenchRig rig = new BenchRig(options)) {
      Runtime.getRuntime().addShutdownHook(new Thread(rig::close, "tendon-bench-exit"));
      rig.start();
      Report report;
      List<MeasuredServo> mainBus;
      try (RemoteNode remote = rig.connect();
          Traffic traffic = new Traffic(rig.broker(), rig.nodeName())) {
        List<MeasuredServo> servos = rig.awaitServos(remote);
        traffic.listen();
        Phases phases = new Phases(options, rig, remote, traffic, servos);
        mainBus = phases.mainBus();
        report = new Report(options, servos);
        measure(phases, report, command.getErr());
      }
      rig.stopNode();
      try {
        for (String peer : options.peers) {
          announce(command.getErr(), "the peer " + Text.quote(peer));
          report.addPeer(OtherProgram.measure(peer, rig.port(), mainBus, options.seconds));
        }
      } finally {
        // The figures so far are printed even if a peer fails.
        command.getOut().println(options.json ? report.json() : report.table());
        command.getOut().flush();
      }
    }
    return 0;
  }

  private void measure(Phases phases, Report report, PrintWriter err) throws IOException {
    List<Phase> planned = options.phasesFor(phases.mainBus().size());
    for (Phase phase : planned) {
      String name = Names.key(phase.name());
      announce(err, name);
      report.addPhase(name, phases.measure(phase));
    }
  }

  private void announce(PrintWriter err, String what) {
    if (!options.json) {
      err.println("Measuring " + what + "...");
      err.flush();
    }
  }
}
