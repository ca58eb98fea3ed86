package dev.tendon.devices.internal.bus;

import dev.tendon.devices.internal.control.ControllerManager;
import dev.tendon.devices.internal.safety.GoalWriter;
import dev.tendon.devices.internal.safety.HoldSequence;
import dev.tendon.devices.internal.safety.Limiter;
import dev.tendon.devices.internal.safety.SafetyMonitor;
import dev.tendon.devices.internal.safety.StopSequence;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.List;

/** The control cycle of one bus. It waits for no consumer, and makes no garbage in steady state. */
public final class ControlCycle {
  private final ServoRegistry registry;
  private final Clock clock;
  private final CycleTimer timer;
  private final StatePoller poller;
  private final SafetyMonitor monitor;
  private final ControllerManager controllers;
  private final Limiter limiter;
  private final GoalWriter goals;
  private final StopSequence stops;
  private final HoldSequence holds;

  ControlCycle(
      BusContext bus,
      StatePoller poller,
      SafetyMonitor monitor,
      GoalWriter goals,
      StopSequence stops,
      HoldSequence holds) {
    this.holds = holds;
    registry = bus.registry();
    clock = bus.clock();
    timer = bus.timer();
    controllers = bus.node().controllers();
    limiter = bus.node().limiter();
    this.poller = poller;
    this.monitor = monitor;
    this.goals = goals;
    this.stops = stops;
  }

  /** Runs one cycle. Returns false if there was nobody to read. */
  public boolean run() throws IOException {
    boolean anyoneAsked = read();
    long now = clock.nanos();
    update(now);
    limit(now);
    write();
    return anyoneAsked;
  }

  /** Fetches every joint's state, and notes what has changed unasked. */
  private boolean read() throws IOException {
    boolean anyoneAsked = poller.poll();
    if (controllers.anyRunning()) {
      poller.readTorqueWhereGoalsSwitchItOn();
    }
    monitor.review(registry.actuators());
    return anyoneAsked;
  }

  /** Motions and controllers propose their goals. */
  private void update(long now) {
    if (controllers.anyRunning()) {
      controllers.update(registry, now);
      timer.spentInControllers(clock.nanos() - now);
    }
  }

  /** The limiter passes, saturates or stops every goal, whoever owns it. */
  private void limit(long now) throws IOException {
    goals.limit(registry.actuators(), now);
  }

  /** The goals leave with the next request, and the stops at once. */
  private void write() throws IOException {
    goals.sendStaged();
    serveStops();
  }

  /** Between cycles, so that timeouts and owners are looked after however low the rate is. */
  void watch() throws IOException {
    List<Actuator> actuators = registry.actuators();
    monitor.review(actuators);
    long now = clock.nanos();
    for (int i = 0; i < actuators.size(); i++) {
      limiter.watch(actuators.get(i), now);
    }
    serveStops();
  }

  private void serveStops() throws IOException {
    stops.serve();
    tendHolds();
  }

  /**
   * A joint that a stop has left limp is made to hold, and one that a controller wants is let go.
   */
  void tendHolds() throws IOException {
    holds.tend(registry.polled());
  }
}
