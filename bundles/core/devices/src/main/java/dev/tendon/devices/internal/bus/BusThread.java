package dev.tendon.devices.internal.bus;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.devices.internal.discovery.Strays;
import dev.tendon.devices.internal.safety.StopQueue;
import dev.tendon.devices.internal.safety.StopRequest;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Scheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that owns one bus, and the ways in to it. */
public final class BusThread {
  private static final Logger LOG = LoggerFactory.getLogger(BusThread.class);
  private static final Duration CHANGE_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration JOB_TIMEOUT = Duration.ofMinutes(3);

  private final BusContext bus;
  private final BusReport report;
  private final BusMemoryStore memory;
  private final Reconnector reconnector;
  private final Scheduler.Runner runner;
  private volatile boolean running = true;

  public BusThread(
      NodeContext node,
      BusSettings settings,
      ServoRegistry registry,
      @Nullable Catalog catalog,
      Path home) {
    Scheduler scheduler = node.scheduler();
    bus =
        new BusContext(
            node,
            registry,
            new RequestQueue(),
            new StopQueue(registry, node.answers(), scheduler),
            new FrameRing(),
            new CycleTimer(settings.rateHz(), scheduler),
            new Strays(),
            new CopyOnWriteArrayList<>(),
            new AtomicReference<>(catalog));
    report = new BusReport(bus);
    memory = new BusMemoryStore(home, settings.name(), node.handover());
    reconnector = new Reconnector(bus, report, settings, memory.load());
    runner = scheduler.runner("tendon-bus-" + settings.name(), this::doWork);
  }

  public void start() {
    runner.start();
  }

  private long doWork() {
    Runnable change = bus.requests().nextChange();
    if (change != null) {
      change.run();
      if (!running) {
        turnAway();
      }
      return bus.clock().nanos();
    }
    long next = reconnector.step();
    return bus.hasUrgent() ? bus.clock().nanos() : next;
  }

  // Also for callers who come just as the thread ends: everything is answered.
  private synchronized void turnAway() {
    reconnector.turnAway();
    for (Runnable change = bus.requests().nextChange();
        change != null;
        change = bus.requests().nextChange()) {
      change.run();
    }
  }

  /** Has the thread look at its queues now, or answers them here if it has ended. */
  public void wake() {
    if (running) {
      runner.wake();
    } else {
      turnAway();
    }
  }

  public BusContext context() {
    return bus;
  }

  public BusSettings settings() {
    return reconnector.settings();
  }

  public BusStatus status() {
    return report.status();
  }

  /** For a job that has changed the rate, so that its caller finds that in the status. */
  public void takeStock(OpenBus open) {
    reconnector.takeStock(open);
  }

  public void submit(BusRequest request) {
    if (!bus.requests().offer(request)) {
      request.refuse(
          new TendonException(
              ErrorCode.BUSY,
              "over "
                  + RequestQueue.MAX_REQUESTS
                  + " commands wait for bus "
                  + bus.registry().bus()
                  + "; send fewer"),
          bus.node().answers());
    } else if (RequestQueue.isPressing(request) || !running || !bus.registry().anyOnline()) {
      wake();
    }
  }

  /** Runs work on the bus thread in its turn, and waits for the result. */
  public <T> T call(BusRequest.Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    submit(new BusRequest.Job<>(work, result));
    try {
      return bus.node().scheduler().await(result, JOB_TIMEOUT);
    } finally {
      result.cancel(false);
    }
  }

  /** Work that has no result. */
  public interface Task {
    void run(OpenBus open) throws IOException;
  }

  public void perform(Task task) {
    call(
        open -> {
          task.run(open);
          return true;
        });
  }

  public StopRequest stop(StopRequest request) {
    bus.stops().add(request);
    wake();
    return request;
  }

  public CompletableFuture<Void> reconfigure(BusSettings settings, List<JointSettings> joints) {
    return change(
        () -> {
          reconnector.reconfigure(settings);
          bus.registry().rejoin(joints);
        });
  }

  public CompletableFuture<Void> useCatalog(@Nullable Catalog catalog) {
    return change(
        () -> {
          bus.catalog().set(catalog);
          reconnector.applyCatalog();
        });
  }

  /** A transport or protocol has come. */
  public void driverAdded() {
    bus.requests().addChange(reconnector::retryNow);
    wake();
  }

  /** Done once this bus no longer uses a transport or protocol that is leaving. */
  public CompletableFuture<Void> driverRemoved(Object service, boolean torqueOff) {
    return change(
        () -> {
          if (reconnector.uses(service)) {
            reconnector.giveUp("a bundle that it needs is being swapped or stopped", torqueOff);
          }
        });
  }

  public void release() {
    bus.node().scheduler().await(change(reconnector::release), CHANGE_TIMEOUT);
  }

  public void resume() {
    bus.node().scheduler().await(change(reconnector::resume), CHANGE_TIMEOUT);
  }

  /** Leaves the servos safe, and ends the thread. */
  public CompletableFuture<Void> shutDown(boolean torqueOff) {
    return change(
        () -> {
          reconnector.giveUp("the device services are stopping", torqueOff);
          reconnector.turnAway();
          memory.handOver(reconnector.memory(false));
          running = false;
          runner.stop();
        });
  }

  /**
   * Saves what the next start should know, if that has changed. Never on the bus thread, which a
   * slow disk must not hold up.
   */
  public void saveMemory() {
    memory.save(() -> reconnector.memory(true));
  }

  /** Waits for changes, and reports one that fails rather than holding up the framework. */
  public static void await(Scheduler scheduler, List<CompletableFuture<Void>> changes) {
    for (CompletableFuture<Void> change : changes) {
      try {
        scheduler.await(change, CHANGE_TIMEOUT);
      } catch (TendonException e) {
        LOG.warn("A bus did not follow a change: {}", e.getMessage());
      }
    }
  }

  private CompletableFuture<Void> change(Runnable action) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    bus.requests()
        .addChange(
            () -> {
              try {
                if (running) {
                  action.run();
                }
                done.complete(null);
              } catch (RuntimeException | Error e) {
                done.completeExceptionally(e);
              }
            });
    wake();
    return done;
  }
}
