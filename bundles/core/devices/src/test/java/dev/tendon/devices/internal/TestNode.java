package dev.tendon.devices.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.RobotSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeviceManager;
import dev.tendon.devices.internal.time.Scheduler;
import dev.tendon.devices.internal.time.ThreadScheduler;
import dev.tendon.files.AtomicFiles;
import dev.tendon.formats.json.Json;
import dev.tendon.protocol2.internal.Protocol2;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.simulator.SimBus;
import dev.tendon.text.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.core.ThrowingRunnable;

/** The device services made with {@code new}, talking real packets to simulated servos. */
public final class TestNode extends FakeSafety implements AutoCloseable, Events {
  public static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles", "models")));
  public static final int BAUD = 1_000_000;
  public static final double NONE = Double.POSITIVE_INFINITY;
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  public final SimBus bus;
  public final Transport transport;
  public final Protocol protocol;
  public final Scheduler scheduler;
  public final Map<String, String> handover = new ConcurrentHashMap<>();
  public final List<Event> events = new CopyOnWriteArrayList<>();
  public final List<JointSettings> joints = new ArrayList<>();
  public final List<BusSettings> buses =
      new ArrayList<>(List.of(new BusSettings("main", "serial", "port", BAUD, 0, 200)));
  public boolean releaseOnExit;
  public RobotSettings robotSettings = RobotSettings.NONE;
  public DeviceManager node;
  private final Path home;

  /** Servos as {@code --servos} lists them, at 1 Mbps. */
  public TestNode(Path home, String servos) {
    this(home, servos, new ThreadScheduler());
  }

  public TestNode(Path home, String servos, Scheduler scheduler) {
    this(
        home,
        scheduler instanceof VirtualScheduler virtual
            ? SimBus.inVirtualTime(virtual.clock)
            : new SimBus(),
        scheduler);
    bus.add(CATALOG, servos);
    bus.setBaud(BAUD);
    bus.journal();
  }

  /** With no journal, which makes garbage. */
  TestNode(Path home, SimBus bus, Scheduler scheduler) {
    this.home = home;
    this.bus = bus;
    this.scheduler = scheduler;
    protocol = new Protocol2(scheduler::nanos);
    bus.setBaud(BAUD);
    bus.setBootTime(Duration.ofMillis(20));

    transport = bus.transport("serial");
  }

  /**
   * Starts with the servos remembered from an earlier run, which saves the search, and waits until
   * all are online.
   */
  public TestNode start() {
    try {
      AtomicFiles.write(
          home.resolve("data/buses/main.json"),
          Json.bytes(
              Map.of(
                  "process",
                  "earlier",
                  "address",
                  "port",
                  "configured_baud",
                  BAUD,
                  "baud",
                  BAUD,
                  "ids",
                  bus.servos().stream().map(servo -> servo.id()).toList(),
                  "released",
                  false)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return launch().awaitOnline(bus.servos().size());
  }

  /** Starts with whatever is in the home, and waits for nothing. */
  public TestNode launch() {
    node = new DeviceManager(NodeContext.create(this, this, scheduler, handover), () -> {});
    node.add(transport);
    node.add("2", protocol);
    node.useCatalog(CATALOG);
    applySettings();
    node.start();
    return this;
  }

  public void applySettings() {
    node.apply(
        new Settings(
            home,
            "robot",
            20,
            "127.0.0.1",
            0,
            0,
            List.of(),
            null,
            new BrokerSettings(List.of(), null, null, null, null),
            List.copyOf(buses),
            List.copyOf(joints),
            releaseOnExit,
            0,
            false,
            "",
            robotSettings));
  }

  /** Takes the servos and groups from the text of a {@code tendon.yaml}, as saving it does. */
  public TestNode declare(String yaml) {
    Settings settings = SettingsLoader.parse(yaml, home, Map.of("serial", "port"));
    joints.clear();
    joints.addAll(settings.joints());
    robotSettings = settings.robot();
    if (node != null) {
      applySettings();
    }
    return this;
  }

  public TestNode awaitOnline(int count) {
    until(() -> assertThat(robot().servos().stream().filter(Servo::online)).hasSize(count));
    return this;
  }

  public Robot robot() {
    return node.robot();
  }

  public Bus main() {
    return robot().bus("main");
  }

  public Servo servo(int id) {
    return robot().servo("main-" + id);
  }

  /** Sends a command, written as JSON with single quotes, and waits until it is on the wire. */
  public void set(String servo, String json) {
    scheduler.await(robot().command(Map.of(servo, parse(json))), PATIENCE);
  }

  public void set(int id, String json) {
    set("main-" + id, json);
  }

  public static Map<String, Object> parse(String json) {
    return Values.object(Json.parse(json.replace('\'', '"')), "the command");
  }

  public void write(int id, String register, long value) {
    robot().write(Map.of("main-" + id, Map.of(register, value)));
  }

  public void stopNow() {
    scheduler.await(stop("test"), PATIENCE);
  }

  /**
   * Asserts that an action is refused with this code and writes nothing, and returns the message.
   */
  public String refused(ErrorCode code, Runnable action) {
    int before = bus.journal().writes().size();
    TendonException refusal = assertThrows(TendonException.class, action::run);
    assertThat(refusal.code()).as(refusal.getMessage()).isEqualTo(code);
    assertThat(bus.journal().writes()).hasSize(before);
    return refusal.getMessage();
  }

  public String refused(ErrorCode code, int id, String json) {
    return refused(code, () -> set(id, json));
  }

  /** Waits until this many further cycles have run. */
  public void awaitCycles(int count) {
    long from = main().status().counters().get("cycles");
    until(
        () ->
            assertThat(main().status().counters().get("cycles"))
                .isGreaterThanOrEqualTo(from + count));
  }

  public Event awaitEvent(String type) {
    until(() -> assertThat(events).extracting(Event::type).contains(type));
    return eventsOf(type).get(0);
  }

  public List<Event> eventsOf(String type) {
    return events.stream().filter(event -> event.type().equals(type)).toList();
  }

  /** As {@link #eventually}, in this node's own time. */
  public void until(Runnable assertion) {
    if (!(scheduler instanceof VirtualScheduler)) {
      eventually(assertion::run);
      return;
    }
    for (long start = scheduler.nanos(); ; scheduler.sleep(2_000_000)) {
      try {
        assertion.run();
        return;
      } catch (AssertionError | RuntimeException e) {
        if (scheduler.nanos() - start > PATIENCE.toNanos()) {
          throw e;
        }
      }
    }
  }

  /** What the assertion looks for need not exist yet. */
  public static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInSameThread()
        .ignoreExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(PATIENCE)
        .untilAsserted(assertion);
  }

  @Override
  public void publish(Event event) {
    events.add(event);
  }

  @Override
  public List<Event> recent() {
    return List.copyOf(events);
  }

  @Override
  protected CompletableFuture<Void> stopAll(String reason) {
    return node.stopAll(reason);
  }

  @Override
  public void close() {
    if (node != null) {
      node.close(false);
    }
  }
}
