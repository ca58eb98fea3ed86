package dev.tendon.motion.internal;

import static org.awaitility.Awaitility.await;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeviceManager;
import dev.tendon.devices.internal.time.ThreadScheduler;
import dev.tendon.protocol2.internal.Protocol2;
import dev.tendon.settings.SettingsLoader;
import dev.tendon.simulator.SimBus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The real device services on a simulated bus, in real time, with a stand-in for the stop latch.
 */
final class SimulatedRobot implements Safety, Events, AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Catalog CATALOG =
      Catalogs.fromPaths(List.of(Path.of(System.getProperty("tendon.root"), "bundles", "models")));

  final SimBus bus;
  final Robot robot;
  private final DeviceManager devices;
  private final Path home;
  private volatile State latch = new State(false, false, null);

  SimulatedRobot(Path home, String servos, String yaml) {
    this.home = home;
    bus = SimBus.of(CATALOG, servos);
    bus.setBaud(1_000_000);
    bus.journal();
    devices =
        new DeviceManager(
            NodeContext.create(this, this, new ThreadScheduler(), new ConcurrentHashMap<>()),
            () -> {});
    devices.add(bus.transport("serial"));
    devices.add("2", new Protocol2(System::nanoTime));
    devices.useCatalog(CATALOG);
    configure(yaml);
    devices.start();
    robot = devices.robot();
    until(
        () ->
            robot.servos().stream().map(Servo::state).filter(state -> state.isPresent()).count()
                == bus.servos().size());
  }

  void configure(String yaml) {
    devices.apply(
        SettingsLoader.parse(
            "buses: {main: {serial: /dev/simulated, baud: 1000000}}\n" + yaml, home, Map.of()));
  }

  static void until(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(PATIENCE)
        .until(condition);
  }

  @Override
  public State state() {
    return latch;
  }

  @Override
  public CompletableFuture<Void> stop(String reason) {
    latch = new State(true, false, reason, latch.stops() + 1);
    return devices.stopAll(reason);
  }

  @Override
  public void clearStop() {
    latch = new State(false, false, null, latch.stops());
  }

  @Override
  public void heartbeat() {}

  @Override
  public void publish(Event event) {}

  @Override
  public List<Event> recent() {
    return List.of();
  }

  @Override
  public void close() {
    devices.close(false);
  }
}
