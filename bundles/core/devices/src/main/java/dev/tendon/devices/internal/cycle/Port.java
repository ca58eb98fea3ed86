package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.servo.Device;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens, keeps and gives up a bus's connection. For the bus thread alone. */
final class Port {
  private static final Logger LOG = LoggerFactory.getLogger(Port.class);
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  // A bundle that is away for less than this is being swapped, or has yet to start: no news.
  private static final long SWAP_NANOS = TimeUnit.SECONDS.toNanos(3);
  private static final String RELEASED =
      "released for another program; call resume to take it back";

  private final BusContext bus;
  private final Plugs plugs;
  private final BusReport report;
  private final Path memoryFile;
  private volatile BusSettings settings;
  private BusMemory memory;
  private List<Device> remembered = List.of();
  private @Nullable Connection connection;
  private int baud;
  private boolean released;
  private boolean thorough;
  private long retryAt = System.nanoTime();
  private long closedAt = retryAt;

  Port(BusContext bus, Plugs plugs, BusReport report, BusSettings settings, Path memoryFile) {
    this.bus = bus;
    this.plugs = plugs;
    this.report = report;
    this.settings = settings;
    this.memoryFile = memoryFile;
    memory = BusMemory.load(memoryFile);
    boolean keepBaud =
        memory.baud() > 0
            && (memory.fromThisRun()
                ? memory.configuredBaud() == settings.baud()
                : settings.baud() == 0 && memory.address().equals(settings.address()));
    baud = keepBaud ? memory.baud() : configuredBaud();
    thorough = !memory.fromThisRun();
    released = memory.fromThisRun() && memory.released();
    if (released) {
      report.down(BusStatus.State.RELEASED, RELEASED, false);
    }
  }

  private int configuredBaud() {
    return settings.baud() > 0 ? settings.baud() : Finder.FACTORY_BAUD;
  }

  BusSettings settings() {
    return settings;
  }

  /** Does what is due, and returns when to be called again. */
  long step() {
    if (connection == null && !released && System.nanoTime() - retryAt >= 0) {
      open();
    }
    Connection open = connection;
    if (open == null) {
      turnAway();
      return released ? System.nanoTime() + RETRY_NANOS : retryAt;
    }
    try {
      long next = open.step();
      takeStock(open);
      if (open.exhausted()) {
        close("no servo answers");
        thorough = true;
        open();
      }
      return next;
    } catch (IOException | RuntimeException e) {
      fail(e);
      return retryAt;
    }
  }

  /** Answers all that waits, while there is no line. */
  void turnAway() {
    for (StopRequest stop = bus.inbox().nextStop(); stop != null; stop = bus.inbox().nextStop()) {
      stop.mark(bus.roster());
      bus.answers().give(stop.answer());
    }
    bus.inbox().refuseAll(report.unavailable(), bus.answers());
  }

  private void open() {
    try {
      Line line = plugs.open(settings, baud, bus.taps());
      Connection opened = new Connection(bus, line, settings.baud() > 0);
      connection = opened;
      report.connected(line, settings.address());
      List<Device> known = bus.roster().devices();
      opened.greet(
          known.isEmpty() ? memory.ids() : known.stream().map(Device::id).toList(), thorough);
      takeStock(opened);
    } catch (Plugs.Missing e) {
      report.down(
          BusStatus.State.DISCONNECTED,
          String.valueOf(e.getMessage()),
          System.nanoTime() - closedAt > SWAP_NANOS);
      retryAt = System.nanoTime() + RETRY_NANOS;
    } catch (IOException | RuntimeException e) {
      fail(e);
    }
  }

  // The roster makes a new list for every change.
  @SuppressWarnings("ReferenceEquality")
  private void takeStock(Connection open) {
    report.update(open, settings.baud() > 0 || !bus.roster().devices().isEmpty());
    if (baud != open.line().ownBaud()
        || (bus.roster().anyOnline() && remembered != bus.roster().devices())) {
      remembered = bus.roster().devices();
      baud = open.line().ownBaud();
      remember(remembered.stream().map(Device::id).toList());
    }
  }

  private void remember(List<Integer> ids) {
    BusMemory now =
        new BusMemory(
            BusMemory.THIS_PROCESS, settings.address(), settings.baud(), baud, ids, released);
    if (!now.equals(memory)) {
      memory = now;
      now.save(memoryFile);
    }
  }

  private void fail(Exception cause) {
    if (cause instanceof RuntimeException && !(cause instanceof TendonException)) {
      LOG.error("Bus {} failed unexpectedly, and starts again", bus.roster().bus(), cause);
    }
    String why =
        cause instanceof IOException || cause instanceof TendonException
            ? String.valueOf(cause.getMessage())
            : cause.toString();
    report.down(BusStatus.State.DISCONNECTED, why, true);
    close(why);
    thorough = true;
    retryAt = System.nanoTime() + RETRY_NANOS;
  }

  private void close(String why) {
    Connection open = connection;
    connection = null;
    if (open != null) {
      open.close(
          new TendonException(
              ErrorCode.OFFLINE,
              "bus " + bus.roster().bus() + " was closed before the command went out: " + why));
      report.lineClosed();
      closedAt = System.nanoTime();
    }
    bus.roster().devices().stream()
        .filter(Device::online)
        .forEach(device -> bus.roster().lose(device, "its bus is not connected (" + why + ")"));
  }

  /**
   * Leaves the servos safe and closes the line. It is opened again at the next step, unless it is
   * released.
   */
  void giveUp(String why, boolean torqueOff) {
    Connection open = connection;
    if (open != null) {
      try {
        open.standDown(torqueOff);
      } catch (IOException | RuntimeException e) {
        LOG.warn("Bus {} could not leave its servos safe: {}", bus.roster().bus(), e.getMessage());
      }
      thorough = false;
    }
    if (!released) {
      report.down(BusStatus.State.DISCONNECTED, why, false);
    }
    close(why);
    retryNow();
  }

  void retryNow() {
    retryAt = System.nanoTime();
  }

  boolean uses(Object service) {
    return connection != null && connection.line().uses(service);
  }

  void reconfigure(BusSettings changed) {
    BusSettings old = settings;
    settings = changed;
    if (changed.rateHz() != old.rateHz()) {
      bus.pace().ask(changed.rateHz());
    }
    if (changed.baud() != old.baud() && changed.baud() > 0) {
      baud = changed.baud();
    }
    if (!changed.transport().equals(old.transport())
        || !changed.address().equals(old.address())
        || changed.baud() != old.baud()) {
      giveUp("its settings changed", false);
    }
  }

  void applyCatalog() {
    Connection open = connection;
    if (open == null) {
      bus.roster().devices().forEach(device -> device.describe(bus.modelOf(device.identity())));
      return;
    }
    try {
      open.applyCatalog();
    } catch (IOException | RuntimeException e) {
      fail(e);
    }
  }

  void release() {
    giveUp(RELEASED, false);
    released = true;
    report.down(BusStatus.State.RELEASED, RELEASED, true);
    remember(memory.ids());
  }

  void resume() {
    if (released) {
      released = false;
      thorough = true;
      remember(memory.ids());
      open();
      // The other program may have changed any ID or rate, so whoever does not answer now must be
      // found afresh.
      if (connection != null) {
        bus.roster().devices().stream()
            .filter(device -> !device.online())
            .forEach(bus.roster()::remove);
      }
    }
    if (connection == null) {
      throw report.unavailable();
    }
  }
}
