package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Controllers;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.control.ControllerRun;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The whiteboard of controllers: starts and stops them by name. */
public final class ControllerRegistry implements Controllers {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerRegistry.class);
  private static final Duration WITHDRAWAL_TIMEOUT = Duration.ofSeconds(2);

  private static final class Entry {
    final Controller controller;
    final String name;
    // Ends at the withdrawal, and with it a start that is under way.
    final Owner owner;
    volatile @Nullable ControllerRun run;
    volatile List<String> joints = List.of();
    volatile CompletableFuture<Void> ended = CompletableFuture.completedFuture(null);
    volatile @Nullable String reason;

    Entry(Controller controller, String name) {
      this.controller = controller;
      this.name = name;
      owner = new Owner(name);
    }
  }

  private final RobotService robot;
  private final NodeContext node;
  // The first of a name is the one in force; a later one takes over when it is withdrawn.
  private final List<Entry> entries = new CopyOnWriteArrayList<>();

  ControllerRegistry(RobotService robot, NodeContext node) {
    this.robot = robot;
    this.node = node;
  }

  public void add(Controller controller) {
    try {
      String name = Names.requireSafe(controller.name(), "a controller's name");
      if (entries.stream().anyMatch(entry -> entry.name.equals(name))) {
        LOG.warn(
            "{} is not offered, as the name '{}' is taken", controller.getClass().getName(), name);
      }
      entries.add(new Entry(controller, name));
    } catch (Throwable e) {
      LOG.warn("{} is not offered: {}", controller.getClass().getName(), e.toString());
    }
  }

  /** Returns once its joints stand, so that its bundle is not called after it has gone. */
  @SuppressWarnings("ReferenceEquality") // A plugin's equals may say anything.
  public void remove(Controller controller) {
    for (Entry entry : List.copyOf(entries)) {
      if (entry.controller == controller && entries.remove(entry)) {
        entry.owner.end(ErrorCode.CANCELLED, "the controller " + entry.name + " was withdrawn");
        try {
          node.scheduler().await(entry.ended, WITHDRAWAL_TIMEOUT);
        } catch (TendonException e) {
          LOG.warn("The joints of {} may not have stopped: {}", entry.name, e.getMessage());
        }
      }
    }
  }

  @Override
  public List<Status> list() {
    Map<String, Status> byName = new TreeMap<>();
    for (Entry entry : entries) {
      boolean running = !entry.ended.isDone();
      byName.putIfAbsent(
          entry.name,
          new Status(
              entry.name,
              running,
              running ? entry.joints : List.of(),
              running ? null : entry.reason));
    }
    return List.copyOf(byName.values());
  }

  @Override
  public void start(String name) {
    Entry entry = find(name);
    Permit permit = node.interlock().permit(entry.owner);
    synchronized (entry) {
      if (!entry.ended.isDone()) {
        throw new TendonException(
            ErrorCode.BUSY, name + " is running already; stop it first to start it afresh");
      }
      try {
        start(entry, permit);
      } catch (TendonException e) {
        throw e;
      } catch (Throwable e) {
        LOG.error("The controller {} did not start", name, e);
        throw new TendonException(
            ErrorCode.INTERNAL_ERROR, "the controller " + name + " failed to start: " + e);
      }
    }
  }

  private void start(Entry entry, Permit permit) {
    List<Controller.Claim> claims = List.copyOf(entry.controller.claims());
    List<String> names = claims.stream().map(Controller.Claim::joint).toList();
    List<ServoService> servos = robot.claimable(names, "a controller");
    RobotService.catchUp(servos);
    ControllerRun run =
        node.controllers()
            .start(
                entry.controller,
                entry.name,
                servos.stream().map(ServoService::place).toList(),
                claims.stream().map(Controller.Claim::quantity).toList(),
                permit);
    tell("controller_started", entry.name + " has " + String.join(", ", names));
    entry.joints = names;
    entry.run = run;
    entry.ended = run.done().handle((nothing, thrown) -> ended(entry, thrown));
    servos.forEach(servo -> servo.thread().wake());
  }

  /** Fails only if a joint may still move. */
  private @Nullable Void ended(Entry entry, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    entry.reason = failure == null ? "it has finished" : failure.getMessage();
    tell("controller_stopped", entry.name + " has ended: " + entry.reason);
    ControllerRun run = entry.run;
    if (failure != null && run != null && !run.allStand()) {
      throw failure;
    }
    return null;
  }

  @Override
  public CompletableFuture<Void> stop(String name) {
    try {
      Entry entry = find(name);
      synchronized (entry) {
        ControllerRun run = entry.run;
        if (run == null || entry.ended.isDone()) {
          return CompletableFuture.completedFuture(null);
        }
        run.owner().end(ErrorCode.CANCELLED, name + " was stopped on request");
        return entry.ended.copy();
      }
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private Entry find(String name) {
    List<String> names = entries.stream().map(entry -> entry.name).toList();
    return entries.stream()
        .filter(entry -> entry.name.equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.BAD_REQUEST,
                    "no controller is called "
                        + Text.quote(name)
                        + "; "
                        + (names.isEmpty() ? "none is installed" : Names.suggest(name, names))));
  }

  private void tell(String type, String news) {
    node.events()
        .publish(new Event(type, null, "the controller " + news, node.scheduler().epochMillis()));
  }
}
