package dev.tendon.cli.sim;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Role;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.simulator.ServoSpec;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.PtyServer;
import dev.tendon.simulator.serve.SimServer;
import dev.tendon.simulator.serve.TcpServer;
import dev.tendon.text.Values;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Serves simulated servos until it is stopped. */
@Command(
    name = "sim",
    sortOptions = false,
    description = "Serve simulated servos on a pseudo-terminal or TCP port.",
    footer = {
      "",
      "While it runs, type `help` for the commands that inject faults.",
      "",
      "Examples:",
      "  tendon sim --pty /tmp/servos",
      "  tendon sim --tcp 4001 --servos 1=H54-200-S500-R,2-4=XM430-W350",
      "  tendon sim --pty /tmp/servos --baud 1000000 --paced --fault flip-reply=0.1",
      "  tendon sim --pty /tmp/servos --fault 'load 2 mass_kg=2 lever_m=0.3'"
    })
public final class SimCommand implements Callable<Integer> {
  private static final int LONGEST_RETURN_DELAY_US = 508;
  private static final int HIGHEST_PORT = 65_535;

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--pty",
      paramLabel = "LINK",
      description = "Make this path a serial port (Linux).")
  @Nullable Path pty;

  @Option(
      names = "--tcp",
      paramLabel = "PORT",
      description = "Listen on this port of 127.0.0.1; 0 takes a free one.")
  @Nullable Integer tcp;

  @Option(
      names = "--servos",
      paramLabel = "LIST",
      description =
          "ID=MODEL or FIRST-LAST=MODEL, each with an optional @FIRMWARE and a load such as :mass_kg=2:lever_m=0.3, between commas; or none. Default: an H54-200, H54-100 and H42-20 at IDs 1 to 3.")
  String servos = ServoSpec.DEFAULT_SERVOS;

  @Option(names = "--baud", paramLabel = "N", description = "The servos' rate. Default: 57600.")
  int baud = 57_600;

  @Option(names = "--paced", description = "Take as long as the wire would.")
  boolean paced;

  @Option(
      names = "--return-delay",
      paramLabel = "MICROSECONDS",
      description = "The servos' wait before a reply, 0 to 508. Default: 500.")
  @Nullable Integer returnDelay;

  @Option(
      names = "--latency-timer",
      paramLabel = "MS",
      description = "Hold replies back as an FTDI adapter does; a new one has 16. Default: off.")
  String latencyTimer = "off";

  @Option(
      names = "--max-baud",
      paramLabel = "N",
      description = "The port claims every rate, but runs no faster than this. Default: off.")
  String maxBaud = "off";

  @Option(
      names = "--models",
      paramLabel = "PATH",
      description = "A further descriptor, JAR or folder of them. May be repeated.")
  List<Path> models = new ArrayList<>();

  @Option(
      names = "--home",
      paramLabel = "DIR",
      description = "Also use the descriptors in DIR/deploy. Default: ~/.tendon.")
  @Nullable Path home;

  @Option(
      names = "--fault",
      paramLabel = "COMMAND",
      description =
          "Run a fault command at the start, such as echo or 'silent 2'. May be repeated.")
  List<String> faults = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "N", description = "Seeds the line faults. Default: 1.")
  long seed = 1;

  @Override
  public Integer call() throws InterruptedException {
    CommandSpec command = Objects.requireNonNull(spec);
    if ((pty == null) == (tcp == null)) {
      throw new ParameterException(command.commandLine(), "Give either --pty LINK or --tcp PORT");
    }
    PrintWriter out = command.commandLine().getOut();
    PrintWriter err = command.commandLine().getErr();
    Catalog catalog = catalog(err);
    SimBus bus =
        servos.strip().equalsIgnoreCase("none") ? new SimBus() : SimBus.of(catalog, servos);
    bus.adapter().setLatencyTimer(AdapterSettings.latencyTimer(latencyTimer, "--latency-timer"));
    bus.adapter().setHighestBaud(AdapterSettings.highestBaud(maxBaud, "--max-baud"));
    bus.servos().forEach(this::prepare);
    bus.setPaced(paced);
    bus.faults().seed(seed);

    try (SimServer server = serve(bus)) {
      CountDownLatch quit = new CountDownLatch(1);
      FaultCommands commands =
          new FaultCommands(bus, server, catalog, this::prepare, quit::countDown);
      Thread cleanUp = new Thread(server::close, "tendon-sim-exit");
      Runtime.getRuntime().addShutdownHook(cleanUp);
      faults.forEach(commands::run);
      int count = bus.servos().size();
      out.println(
          "Simulator ready on "
              + server.address()
              + ": "
              + count
              + (count == 1 ? " servo" : " servos")
              + " at "
              + baud
              + " baud"
              + (paced ? ", paced" : "")
              + ". Type help for faults.");
      out.flush();
      Keyboard.listen(commands::run, out, err);
      quit.await();
      Runtime.getRuntime().removeShutdownHook(cleanUp);
    }
    return 0;
  }

  private void prepare(SimServo servo) {
    servo.setBaud(baud);
    if (returnDelay != null && servo.has(Role.RETURN_DELAY_TIME)) {
      long micros = Values.integer(returnDelay, "--return-delay", 0, LONGEST_RETURN_DELAY_US);
      servo.poke(Role.RETURN_DELAY_TIME, (micros + 1) / 2);
    }
  }

  private SimServer serve(SimBus bus) {
    try {
      return pty != null
          ? PtyServer.start(bus, pty)
          : TcpServer.start(bus, (int) Values.integer(tcp, "--tcp", 0, HIGHEST_PORT), baud);
    } catch (IOException e) {
      throw new TendonException(ErrorCode.BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  private Catalog catalog(PrintWriter err) {
    List<Path> paths = new ArrayList<>();
    paths.add(Path.of(System.getProperty("tendon.install", "."), "system", "dev", "tendon"));
    paths.add(
        (home != null ? home : Path.of(System.getProperty("user.home"), ".tendon"))
            .resolve("deploy"));
    paths.removeIf(path -> !Files.isDirectory(path));
    for (Path path : models) {
      if (!Files.exists(path)) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            "--models " + path + " does not exist; name a descriptor, JAR or folder");
      }
      paths.add(path);
    }
    Catalog catalog = Catalogs.fromPaths(paths, fault -> err.println("tendon: skipped " + fault));
    err.flush();
    return catalog;
  }
}
