package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.api.config.UrdfSettings;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.simulator.ServoSpec;
import dev.tendon.simulator.SimBus;
import dev.tendon.tables.SetupCheck;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One run of a node, from checking its settings to cleaning up after it. */
final class Launcher {
  private static final Duration SLOW_START = Duration.ofSeconds(30);
  private static final Duration CONSOLE_PATIENCE = Duration.ofSeconds(3);
  private static final Duration FOREVER = Duration.ofNanos(Long.MAX_VALUE);
  private static final long POLL_MS = 20;

  /** The three commands that run a node. */
  enum Kind {
    RUN,
    DEMO,
    SHELL
  }

  private final Container container;
  private final NodeHome home;
  private final @Nullable ArmExample example;
  // Taken before the console replaces it with a stream that leads back to its sessions.
  private final PrintStream out = System.out;

  private Launcher(Container container, NodeHome home, @Nullable ArmExample example) {
    this.example = example;
    this.container = container;
    this.home = home;
  }

  static int launch(Kind kind, NodeOptions options) throws IOException, InterruptedException {
    Container container = new Container(install(), kind == Kind.SHELL);
    // The JVM's own handling would run jSerialComm's shutdown hook, which closes the ports before
    // the wheels are stopped.
    Signals.onTermination(container::signalled);
    Map<String, String> flags = options.flags();
    try (NodeHome home =
        kind == Kind.DEMO && options.home == null
            ? NodeHome.temporary()
            : NodeHome.claim(options.home)) {
      Settings settings = check(kind, home.path(), flags);
      try (container) {
        container.boot(home, flags);
        Launcher launcher = new Launcher(container, home, options.example);
        Readiness readiness =
            new Readiness(container, kind == Kind.DEMO ? demoServos(settings).size() : 0);
        launcher.awaitStart(kind, readiness);
        boolean announced = launcher.announceIfReady(kind, settings, readiness);
        PipedConsole piped = new PipedConsole(container);
        if (kind == Kind.SHELL && !container.stopping()) {
          container.openConsole(
              () -> {
                // This also reports a console that has failed to start.
                if (!Container.onTerminal() || !container.isActive("org.apache.karaf.shell.core")) {
                  piped.start();
                }
              });
        }
        if (!announced) {
          launcher.await(() -> launcher.announceIfReady(kind, settings, readiness), FOREVER);
        }
        container.awaitStopRequest();
        return piped.failed() ? 1 : 0;
      }
    }
  }

  /** Refuses what cannot run, before anything starts. The demo adds flags of its own. */
  private static Settings check(Kind kind, Path home, Map<String, String> flags) {
    if (kind == Kind.DEMO) {
      flags.put("demo", "true");
    }
    Settings settings = SettingsLoader.load(home, flags);
    if (settings.buses().isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "No bus is set. Give --serial PATH (`tendon ports` lists them) or --tcp HOST:PORT, add buses to "
              + home.resolve(SettingsLoader.FILE_NAME)
              + ", or try `tendon demo`.");
    }
    // The node itself reports a descriptor that it rejects.
    SetupCheck.requireAll(
        settings, () -> Catalogs.fromPaths(InstalledModels.sources(home), fault -> {}));
    if (kind == Kind.DEMO) {
      if (flags.containsKey("sim")) {
        requireKnownModels(settings);
      }
      new ListenPorts().moveBusyDefaults(settings, flags);
      settings = SettingsLoader.load(home, flags);
    }
    new ListenPorts().requireFree(settings);
    UrdfSettings urdf = settings.robot().urdf();
    if (urdf != null) {
      urdf.warnings().forEach(warning -> System.err.println("warning: " + warning));
    }
    return settings;
  }

  private static List<ServoSpec> demoServos(Settings settings) {
    return ServoSpec.parse(settings.buses().get(0).address());
  }

  // A node waits for a missing descriptor, but a demo that waits shows nothing.
  private static void requireKnownModels(Settings settings) {
    SimBus.of(
        Catalogs.fromPaths(InstalledModels.sources(settings.home())),
        settings.buses().get(0).address());
  }

  private void awaitStart(Kind kind, Readiness readiness) throws InterruptedException {
    if (kind == Kind.SHELL) {
      // The console is for finding out why a node is not ready, so it opens either way.
      await(container::started, SLOW_START);
      await(
          () -> readiness.missing().isEmpty() && !readiness.onlineServos().isEmpty(),
          CONSOLE_PATIENCE);
    } else if (!await(() -> readiness.missing().isEmpty(), SLOW_START)) {
      readiness
          .missing()
          .ifPresent(
              what ->
                  System.err.println(
                      "warning: Still waiting for "
                          + what
                          + ". See "
                          + home.logFolder().resolve("tendon.log")));
    }
  }

  private boolean announceIfReady(Kind kind, Settings settings, Readiness readiness) {
    if (container.stopping() || readiness.missing().isPresent()) {
      return false;
    }
    Banner banner = new Banner(settings, container.isActive("dev.tendon.web"));
    String command = System.getenv().getOrDefault("TENDON_COMMAND", "tendon");
    List<String> servos = readiness.onlineServos();
    out.print(
        kind != Kind.DEMO
            ? banner.ready()
            : example == null
                ? banner.demo(command, servos)
                : banner.arm(command, servos, example));
    out.flush();
    return true;
  }

  /** Waits for a condition or a stop, and says whether either came in time. */
  private boolean await(BooleanSupplier condition, Duration limit) throws InterruptedException {
    long start = System.nanoTime();
    while (!container.stopping() && !condition.getAsBoolean()) {
      if (System.nanoTime() - start > limit.toNanos()) {
        return false;
      }
      Thread.sleep(POLL_MS);
    }
    return true;
  }

  static Path install() {
    String install = System.getProperty("tendon.install");
    if (install == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "A node needs its install. Start it with bin/tendon.");
    }
    return Path.of(install);
  }
}
