package dev.tendon.devices.internal.bus;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.discovery.Discovery;
import dev.tendon.devices.internal.safety.GoalWriter;
import dev.tendon.devices.internal.safety.SetupKeeper;
import dev.tendon.devices.internal.safety.StopSequence;
import dev.tendon.devices.internal.time.Answers;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/**
 * Decides what has the wire next: stops, then declared settings, then requests, then the control
 * cycle, then slow reads and discovery.
 */
public final class BusLoop {
  private static final long MS = TimeUnit.MILLISECONDS.toNanos(1);
  // Timeouts and slow reads stay this precise however low the rate is.
  private static final long LONGEST_SLEEP = 10 * MS;
  private static final long SHORTEST_SLICE = MS;
  private static final long LONGEST_SLICE = 10 * MS;
  private static final long LONGEST_BLIND = 60 * MS;

  /** Carries out one request. */
  interface Server {
    void serve(BusRequest request) throws IOException;
  }

  private final BusContext bus;
  private final Server server;
  private final StopSequence stops;
  private final SetupKeeper setups;
  private final GoalWriter goals;
  private final ControlCycle cycle;
  private final SlowPoller slowPoller;
  private final Discovery discovery;
  private long cycledAt;

  BusLoop(
      BusContext bus,
      Server server,
      StopSequence stops,
      SetupKeeper setups,
      GoalWriter goals,
      ControlCycle cycle,
      SlowPoller slowPoller,
      Discovery discovery) {
    this.bus = bus;
    this.server = server;
    this.stops = stops;
    this.setups = setups;
    this.goals = goals;
    this.cycle = cycle;
    this.slowPoller = slowPoller;
    this.discovery = discovery;
    cycledAt = bus.clock().nanos();
  }

  /** Does what is due, and returns when to be called again. */
  long step() throws IOException {
    stops.serveNew();
    cycle.tendHolds();
    // Before any request, so that none passes a set-up that has just been saved.
    setups.tend(bus.registry().polled());
    CycleTimer timer = bus.timer();
    long now = bus.clock().nanos();
    boolean nobodyToRead = bus.registry().polled().isEmpty();
    if (!nobodyToRead && now - timer.due() >= 0) {
      serveRequests(now);
      goals.writeAccepted();
      runScheduledCycle();
    } else {
      if (nobodyToRead || bus.requests().hasPressing()) {
        serveRequests(now);
        goals.flush();
      }
      cycle.watch();
    }
    now = bus.clock().nanos();
    if (!bus.hasUrgent()) {
      slowPoller.step(now);
      discovery.step();
    }
    if (bus.registry().polled().isEmpty()) {
      timer.restart();
      return bus.requests().hasPressing() ? now : now + LONGEST_SLEEP;
    }
    if (timer.due() - now > 0) {
      // No request is about to leave that could take the cycle's goals along.
      goals.finish();
    }
    return bus.requests().hasPressing() ? now : now + Math.min(LONGEST_SLEEP, timer.due() - now);
  }

  private void runScheduledCycle() throws IOException {
    long start = bus.clock().nanos();
    boolean anyoneAsked = cycle.run();
    cycledAt = bus.clock().nanos();
    if (anyoneAsked) {
      bus.timer().cycleRan(start, cycledAt);
    } else {
      bus.timer().skip(cycledAt + LONGEST_SLEEP);
    }
  }

  private void serveRequests(long start) throws IOException {
    long slice = Math.max(SHORTEST_SLICE, Math.min(LONGEST_SLICE, bus.timer().cycleNanos() / 2));
    do {
      BusRequest request = bus.requests().nextRequest();
      if (request == null) {
        return;
      }
      serve(request);
    } while (bus.clock().nanos() - start < slice && !bus.hasUrgent());
  }

  private void serve(BusRequest request) throws IOException {
    Answers answers = bus.node().answers();
    try {
      server.serve(request);
    } catch (TendonException e) {
      request.refuse(e, answers);
    } catch (IOException e) {
      request.refuse(
          new TendonException(
              ErrorCode.OFFLINE,
              "bus " + bus.registry().bus() + " was lost half way: " + e.getMessage()),
          answers);
      throw e;
    } catch (RuntimeException | Error e) {
      request.refuse(Futures.failure(e), answers);
      throw e;
    } finally {
      bus.requests().done(request);
    }
  }

  /** For long jobs, between their exchanges: serves stops, and keeps the control cycle going. */
  public void yieldToCycle() throws IOException {
    stops.serveNew();
    long longest = bus.node().controllers().anyRunning() ? bus.timer().period() : LONGEST_BLIND;
    if (bus.clock().nanos() - cycledAt > Math.max(longest, bus.timer().lastCost())) {
      cycleNow();
    }
  }

  /** Runs a cycle outside the schedule. */
  public void cycleNow() throws IOException {
    cycle.run();
    goals.finish();
    cycledAt = bus.clock().nanos();
  }
}
