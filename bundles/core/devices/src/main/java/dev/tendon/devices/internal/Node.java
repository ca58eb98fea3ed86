package dev.tendon.devices.internal;

import dev.tendon.api.Events;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.command.Answers;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.cycle.Plugs;
import dev.tendon.devices.internal.servo.Roster;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps one worker running for each bus of the settings. It needs no framework. */
public final class Node {
  private final Events events;
  private final Runnable onServos;
  private final BusWorker.Shared shared;
  private final LiveRobot robot;
  private volatile List<LiveBus> buses = List.of();
  private @Nullable Settings settings;
  private @Nullable Catalog catalog;
  private boolean running;

  /** {@code onServos} runs, on a bus thread, when a servo is added, removed or renamed. */
  public Node(Safety safety, Events events, Runnable onServos) {
    this.events = events;
    this.onServos = onServos;
    this.shared = new BusWorker.Shared(new Plugs(), new MotionGate(safety), new Answers());
    this.robot = new LiveRobot(() -> buses, shared.gate());
  }

  public Robot robot() {
    return robot;
  }

  public CompletableFuture<Void> stopAll(String reason) {
    return robot.stop(false, reason);
  }

  public synchronized void start() {
    running = true;
    if (settings != null) {
      apply(settings);
    }
  }

  public synchronized void apply(Settings changed) {
    settings = changed;
    if (!running) {
      return;
    }
    Map<String, LiveBus> old = new HashMap<>();
    buses.forEach(bus -> old.put(bus.name(), bus));
    List<LiveBus> next = new ArrayList<>();
    List<BusWorker> added = new ArrayList<>();
    List<CompletableFuture<Void>> changes = new ArrayList<>();
    for (BusSettings wanted : changed.buses()) {
      List<JointSettings> joints =
          changed.joints().stream().filter(joint -> joint.bus().equals(wanted.name())).toList();
      LiveBus bus = old.remove(wanted.name());
      if (bus == null) {
        bus =
            new LiveBus(
                new BusWorker(
                    wanted,
                    new Roster(wanted.name(), joints, events, onServos),
                    catalog,
                    shared,
                    changed.home()));
        added.add(bus.worker());
      } else {
        changes.add(bus.worker().reconfigure(wanted, joints));
      }
      next.add(bus);
    }
    // A port is free before a new bus asks for it.
    old.values().forEach(bus -> changes.add(bus.worker().shutDown(false)));
    BusWorker.await(changes);
    buses = List.copyOf(next);
    added.forEach(BusWorker::start);
    onServos.run();
  }

  public synchronized void useCatalog(@Nullable Catalog changed) {
    catalog = changed;
    tellAll(worker -> worker.useCatalog(changed));
  }

  // An equal catalog may already have taken this one's place.
  @SuppressWarnings("ReferenceEquality")
  public synchronized void dropCatalog(Catalog leaving) {
    if (catalog == leaving) {
      useCatalog(null);
    }
  }

  public void add(Transport transport) {
    shared.plugs().add(transport);
    buses.forEach(bus -> bus.worker().plugIn());
  }

  public void add(Protocol protocol) {
    shared.plugs().add(protocol);
    buses.forEach(bus -> bus.worker().plugIn());
  }

  /** Returns once every bus has stopped its wheels through the transport, and closed it. */
  public synchronized void remove(Transport transport, boolean exiting) {
    shared.plugs().remove(transport);
    tellAll(worker -> worker.unplug(transport, releases(exiting)));
  }

  public synchronized void remove(Protocol protocol, boolean exiting) {
    shared.plugs().remove(protocol);
    tellAll(worker -> worker.unplug(protocol, releases(exiting)));
  }

  public synchronized void close(boolean exiting) {
    running = false;
    tellAll(worker -> worker.shutDown(releases(exiting)));
    buses = List.of();
    shared.answers().close();
  }

  private boolean releases(boolean exiting) {
    return exiting && settings != null && settings.releaseOnExit();
  }

  private void tellAll(Function<BusWorker, CompletableFuture<Void>> change) {
    BusWorker.await(buses.stream().map(LiveBus::worker).map(change).toList());
  }
}
