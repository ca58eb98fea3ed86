package dev.tendon.devices.internal.service;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Joints;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.bus.BusThread;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.StopRequest;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Scheduler;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps one thread running for each bus of the settings. It needs no framework. */
public final class DeviceManager {
  private static final long SAVE_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final NodeContext node;
  private final Runnable onServos;
  private final RobotService robot;
  private final ControllerRegistry controllers;
  private final Scheduler.Runner saver;
  private volatile List<BusService> buses = List.of();
  private volatile Map<String, List<String>> groups = Map.of();
  private @Nullable Settings settings;
  private @Nullable Catalog catalog;
  private boolean running;

  /** {@code onServos} runs, on a bus thread, when a servo is added, removed or renamed. */
  public DeviceManager(NodeContext node, Runnable onServos) {
    this.node = node;
    this.onServos = onServos;
    robot = serviceFor(new Owner("the node"));
    controllers = new ControllerRegistry(robot, node);
    saver = node.scheduler().runner("tendon-memory-saver", this::saveMemories);
  }

  /** The robot with the node itself as the owner of its goals. */
  public Robot robot() {
    return robot;
  }

  public Robot robotFor(Owner owner) {
    return serviceFor(owner);
  }

  private RobotService serviceFor(Owner owner) {
    return new RobotService(new ServoDirectory(() -> buses, () -> groups, owner), node);
  }

  public Joints jointsFor(Owner owner) {
    return new JointsService(serviceFor(owner));
  }

  /** One of {@link #robot}'s servos, for another owner. */
  public static Servo servoFor(Servo servo, Owner owner) {
    return ((ServoService) servo).ownedBy(owner);
  }

  public ControllerRegistry controllers() {
    return controllers;
  }

  public CompletableFuture<Void> stopAll(String reason) {
    return robot.stop(() -> StopRequest.ofAll(reason));
  }

  public synchronized void start() {
    running = true;
    saver.start();
    if (settings != null) {
      apply(settings);
    }
  }

  private long saveMemories() {
    buses.forEach(bus -> bus.thread().saveMemory());
    return node.scheduler().nanos() + SAVE_EVERY_NANOS;
  }

  public synchronized void apply(Settings changed) {
    settings = changed;
    if (!running) {
      return;
    }
    controllers.declare(changed.robot().controllers());
    Map<String, BusService> old = new LinkedHashMap<>();
    buses.forEach(bus -> old.put(bus.name(), bus));
    List<BusService> next = new ArrayList<>();
    List<BusThread> added = new ArrayList<>();
    List<CompletableFuture<Void>> changes = new ArrayList<>();
    for (BusSettings wanted : changed.buses()) {
      List<JointSettings> joints =
          changed.joints().stream().filter(joint -> joint.bus().equals(wanted.name())).toList();
      BusService bus = old.remove(wanted.name());
      if (bus == null) {
        ServoRegistry registry =
            new ServoRegistry(wanted.name(), joints, node.events(), node.scheduler(), onServos);
        bus = new BusService(new BusThread(node, wanted, registry, catalog, changed.home()));
        added.add(bus.thread());
      } else {
        changes.add(bus.thread().reconfigure(wanted, joints));
      }
      next.add(bus);
    }
    // A port is free before a new bus asks for it.
    old.values().forEach(bus -> changes.add(bus.thread().shutDown(false)));
    BusThread.await(node.scheduler(), changes);
    buses = List.copyOf(next);
    groups = changed.robot().groups();
    added.forEach(BusThread::start);
    old.values().forEach(bus -> bus.thread().saveMemory());
    onServos.run();
  }

  public synchronized void useCatalog(@Nullable Catalog changed) {
    catalog = changed;
    tellAll(thread -> thread.useCatalog(changed));
  }

  // An equal catalog may already have taken this one's place.
  @SuppressWarnings("ReferenceEquality")
  public synchronized void dropCatalog(Catalog leaving) {
    if (catalog == leaving) {
      useCatalog(null);
    }
  }

  public void add(Transport transport) {
    node.drivers().add(transport);
    buses.forEach(bus -> bus.thread().driverAdded());
  }

  /** {@code name} is the one by which a bus chooses it. */
  public void add(String name, Protocol protocol) {
    node.drivers().add(name, protocol);
    buses.forEach(bus -> bus.thread().driverAdded());
  }

  /** Returns once every bus has stopped its wheels through the transport, and closed it. */
  public synchronized void remove(Transport transport, boolean exiting) {
    node.drivers().remove(transport);
    tellAll(thread -> thread.driverRemoved(transport, releases(exiting)));
  }

  public synchronized void remove(Protocol protocol, boolean exiting) {
    node.drivers().remove(protocol);
    tellAll(thread -> thread.driverRemoved(protocol, releases(exiting)));
  }

  public synchronized void close(boolean exiting) {
    running = false;
    tellAll(thread -> thread.shutDown(releases(exiting)));
    saver.stop();
    node.answers().close();
    saveMemories();
  }

  private boolean releases(boolean exiting) {
    return exiting && settings != null && settings.releaseOnExit();
  }

  private void tellAll(Function<BusThread, CompletableFuture<Void>> change) {
    BusThread.await(node.scheduler(), buses.stream().map(BusService::thread).map(change).toList());
  }
}
