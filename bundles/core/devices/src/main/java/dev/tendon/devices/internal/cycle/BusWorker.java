package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.command.Answer;
import dev.tendon.devices.internal.command.Answers;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.servo.Roster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that owns one bus, and the ways in to it. */
public final class BusWorker {
  private static final Logger LOG = LoggerFactory.getLogger(BusWorker.class);
  private static final Duration CHANGE_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration JOB_TIMEOUT = Duration.ofMinutes(3);

  private final BusContext bus;
  private final BusReport report;
  private final Port port;
  private final Thread thread;
  private volatile boolean running = true;

  /** What all buses of a node share. */
  public record Shared(Plugs plugs, MotionGate gate, Answers answers) {}

  public BusWorker(
      BusSettings settings, Roster roster, @Nullable Catalog catalog, Shared shared, Path home) {
    bus =
        new BusContext(
            roster,
            new Inbox(),
            new FrameRing(),
            new Pace(settings.rateHz()),
            shared.gate(),
            shared.answers(),
            new CapHandover(home, settings.name()),
            new CopyOnWriteArrayList<>(),
            new AtomicReference<>(catalog));
    report = new BusReport(bus);
    port =
        new Port(
            bus,
            shared.plugs(),
            report,
            settings,
            home.resolve("data").resolve("buses").resolve(settings.name() + ".json"));
    thread = new Thread(this::run, "tendon-bus-" + settings.name());
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  private void run() {
    while (running) {
      Runnable change = bus.inbox().nextChange();
      if (change != null) {
        change.run();
        continue;
      }
      long sleep = port.step() - System.nanoTime();
      if (sleep > 0 && !bus.inbox().hasUrgent()) {
        LockSupport.parkNanos(this, sleep);
      }
    }
    turnAway();
  }

  // Also for callers who come just as the thread ends: everything is answered.
  private synchronized void turnAway() {
    port.turnAway();
    for (Runnable change = bus.inbox().nextChange();
        change != null;
        change = bus.inbox().nextChange()) {
      change.run();
    }
  }

  private void wake() {
    if (running) {
      LockSupport.unpark(thread);
    } else {
      turnAway();
    }
  }

  public BusContext context() {
    return bus;
  }

  public BusSettings settings() {
    return port.settings();
  }

  public BusStatus status() {
    return report.status();
  }

  public void submit(Request request) {
    if (!bus.inbox().offer(request)) {
      request.refuse(
          new TendonException(
              ErrorCode.BUSY,
              "over "
                  + Inbox.MAX_REQUESTS
                  + " commands wait for bus "
                  + bus.roster().bus()
                  + "; send fewer"),
          bus.answers());
    } else if (Inbox.isPressing(request) || !running || !bus.roster().anyOnline()) {
      wake();
    }
  }

  /** Runs work on the bus thread in its turn, and waits for the result. */
  public <T> T call(Request.Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    submit(new Request.Job<>(work, result));
    try {
      return Futures.await(result, JOB_TIMEOUT);
    } finally {
      result.cancel(false);
    }
  }

  /** Work that has no result. */
  public interface Task {
    void run(Connection connection) throws IOException;
  }

  public void perform(Task task) {
    call(
        connection -> {
          task.run(connection);
          return true;
        });
  }

  public CompletableFuture<Void> stop(boolean wheelsOnly, String reason) {
    Answer answer = new Answer();
    bus.inbox().add(new StopRequest(wheelsOnly, reason, answer));
    wake();
    return answer.future();
  }

  public CompletableFuture<Void> reconfigure(BusSettings settings, List<JointSettings> joints) {
    return change(
        () -> {
          port.reconfigure(settings);
          bus.roster().rejoin(joints);
        });
  }

  public CompletableFuture<Void> useCatalog(@Nullable Catalog catalog) {
    return change(
        () -> {
          bus.catalog().set(catalog);
          port.applyCatalog();
        });
  }

  /** A transport or protocol engine has come. */
  public void plugIn() {
    bus.inbox().addChange(port::retryNow);
    wake();
  }

  /** Done once this bus no longer uses a transport or protocol engine that is leaving. */
  public CompletableFuture<Void> unplug(Object service, boolean torqueOff) {
    return change(
        () -> {
          if (port.uses(service)) {
            port.giveUp("a bundle that it needs is being swapped or stopped", torqueOff);
          }
        });
  }

  public void release() {
    Futures.await(change(port::release), CHANGE_TIMEOUT);
  }

  public void resume() {
    Futures.await(change(port::resume), CHANGE_TIMEOUT);
  }

  /** Leaves the servos safe, and ends the thread. */
  public CompletableFuture<Void> shutDown(boolean torqueOff) {
    return change(
        () -> {
          port.giveUp("the device services are stopping", torqueOff);
          bus.caps().leave(bus.roster().devices());
          running = false;
        });
  }

  /** Waits for changes, and reports one that fails rather than holding up the framework. */
  public static void await(List<CompletableFuture<Void>> changes) {
    for (CompletableFuture<Void> change : changes) {
      try {
        Futures.await(change, CHANGE_TIMEOUT);
      } catch (TendonException e) {
        LOG.warn("A bus did not follow a change: {}", e.getMessage());
      }
    }
  }

  private CompletableFuture<Void> change(Runnable action) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    bus.inbox()
        .addChange(
            () -> {
              try {
                if (running) {
                  action.run();
                }
                done.complete(null);
              } catch (RuntimeException e) {
                done.completeExceptionally(e);
              }
            });
    wake();
    return done;
  }
}
