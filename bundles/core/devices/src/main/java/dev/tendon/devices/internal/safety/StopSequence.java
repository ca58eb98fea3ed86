package dev.tendon.devices.internal.safety;

import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Session;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.CommandedState;
import dev.tendon.devices.internal.servo.CommandedState.StopPhase;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Carries out stops: brakes each servo as its mode demands, repeats that until it is read back,
 * waits for the servo to stand, and puts its ramp back. Torque and caps stay.
 */
@Enforces(Rule.A_STOP_STOPS)
public final class StopSequence {
  private static final long SETTLE_NANOS = TimeUnit.MILLISECONDS.toNanos(400);
  private static final long LOOK_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
  // After an attempt at silent servos, the next waits this many times as long as it took.
  private static final int SILENT_REST = 10;
  // An attempt also takes long if the node is paused in it.
  private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final ServoRegistry registry;
  private final StopQueue queue;
  private final RegisterReader reader;
  private final RegisterWriter writer;
  private final Clock clock;
  private long silentDue;
  private long missedDue;
  private long brakedAt;
  private long lookDue;

  public StopSequence(ServoRegistry registry, StopQueue queue, Session session, Clock clock) {
    this.registry = registry;
    this.queue = queue;
    this.clock = clock;
    // One try and no yielding: an attempt is repeated anyway, and nothing goes ahead of a stop.
    reader = new RegisterReader(session, registry.connectors(), () -> {}, 1);
    writer = new RegisterWriter(session, reader, () -> {});
    silentDue = clock.nanos();
    missedDue = silentDue;
    brakedAt = silentDue;
    lookDue = silentDue;
  }

  /**
   * Whether a servo must not be left alone as it is: a wheel, a move with a time limit, or a
   * claimed joint.
   */
  public static boolean needsWatching(Actuator actuator) {
    return actuator.torque()
        && (actuator.isWheel()
            || actuator.commanded().timeoutRunning()
            || actuator.commanded().claim() != null);
  }

  /**
   * Serves the stop requests that have come, if any have. Called before every exchange of longer
   * work.
   */
  @Enforces(Rule.STOP_LATCHES)
  public void serveNew() throws IOException {
    if (queue.take()) {
      attempt(registry.actuators());
      queue.answer();
    }
  }

  /**
   * Serves the requests, and takes every stop a step further. It makes no garbage while there is
   * none.
   */
  public void serve() throws IOException {
    serveNew();
    advance(registry.actuators());
    queue.answer();
  }

  /** One attempt at every stop that is due among these, the silent servos included. */
  public void attempt(List<Actuator> actuators) throws IOException {
    silentDue = clock.nanos();
    missedDue = silentDue;
    advance(actuators);
  }

  /** Repeats the stops that are due until they are read back, for a bounded time. */
  public void settle(List<Actuator> actuators) throws IOException {
    repeatWhile(actuators, actuator -> actuator.commanded().stopDue());
  }

  private void repeatWhile(List<Actuator> actuators, Predicate<Actuator> pending)
      throws IOException {
    long start = clock.nanos();
    while (actuators.stream().anyMatch(pending) && clock.nanos() - start < SETTLE_NANOS) {
      serveNew();
      lookDue = clock.nanos();
      attempt(actuators);
    }
  }

  /**
   * Stops whatever needs watching, as these servos are about to be left alone. The rest keep
   * holding.
   */
  @Enforces({Rule.WHAT_HAS_LOST_ITS_OWNER_STOPS, Rule.NOTHING_DROPS_UNASKED})
  public void stopUnwatched(List<Actuator> actuators, String why) throws IOException {
    actuators.stream()
        .filter(StopSequence::needsWatching)
        .forEach(actuator -> actuator.stop(StopCause.HANDOVER, why));
    settle(actuators);
  }

  /** Waits for the servos that were stopped to stand, and puts their settings in order. */
  public void letGo(List<Actuator> actuators) throws IOException {
    repeatWhile(actuators, actuator -> actuator.commanded().stopDue() || isBraking(actuator));
    undoBraking(
        actuators.stream()
            .filter(
                actuator -> actuator.commanded().profileLifted() && !actuator.commanded().stopDue())
            .toList());
    WriteBatch writes = new WriteBatch();
    actuators.stream()
        .filter(Actuator::torque)
        .forEach(actuator -> Watchdogs.disarm(actuator, writes));
    writer.tryWrite(writes);
  }

  private void advance(List<Actuator> actuators) throws IOException {
    boolean anyDue = false;
    boolean anyBraking = false;
    boolean anyLifted = false;
    for (int i = 0; i < actuators.size(); i++) {
      CommandedState commanded = actuators.get(i).commanded();
      anyDue |= commanded.stopDue();
      anyBraking |= commanded.stopping();
      anyLifted |= commanded.profileLifted();
    }
    if (anyDue) {
      brakeAll(actuators);
    }
    if ((anyBraking || anyLifted) && clock.nanos() - lookDue >= 0) {
      awaitStandstill(actuators);
    }
  }

  // A silent servo must not hold up the others, nor those that answer and missed an attempt.
  private void brakeAll(List<Actuator> actuators) throws IOException {
    List<Actuator> due =
        actuators.stream().filter(actuator -> actuator.commanded().stopDue()).toList();
    List<Actuator> silent =
        due.stream().filter(actuator -> actuator.device().misses() > 0).toList();
    Map<Boolean, List<Actuator>> byMiss =
        due.stream()
            .filter(actuator -> !silent.contains(actuator))
            .collect(Collectors.partitioningBy(actuator -> actuator.commanded().stopMissed()));
    brake(byMiss.getOrDefault(false, List.of()));
    missedDue = brakeAgain(byMiss.getOrDefault(true, List.of()), missedDue);
    silentDue = brakeAgain(silent, silentDue);
  }

  /** Makes a further attempt if its time has come, and returns the time for the next. */
  private long brakeAgain(List<Actuator> actuators, long due) throws IOException {
    long start = clock.nanos();
    if (start - due < 0) {
      return due;
    }
    brake(actuators);
    return start + Math.min(LONGEST_REST_NANOS, SILENT_REST * (clock.nanos() - start));
  }

  private static boolean isBraking(Actuator actuator) {
    return actuator.commanded().stopPhase() == StopPhase.BRAKING && !actuator.device().suspect();
  }

  private void brake(List<Actuator> due) throws IOException {
    // A goal would switch such a servo on, were it limp after all.
    reader.tryRefresh(
        due.stream().filter(Actuator::goalsSwitchTorqueOn).toList(),
        RegisterReader.roles(Role.TORQUE_ENABLE));
    Map<Actuator, Long> goals = new LinkedHashMap<>();
    List<Actuator> holders = new ArrayList<>();
    WriteBatch atOnce = new WriteBatch();
    for (Actuator actuator : withListeners(due)) {
      if (!actuator.torque() || actuator.mode() == null) {
        actuator.commanded().enter(StopPhase.STANDING);
      } else if (actuator.isWheel()) {
        goals.put(actuator, 0L);
        Braking.hold(actuator, 0, atOnce);
      } else {
        holders.add(actuator);
        if (wouldOverrun(actuator)) {
          Braking.slowToCrawl(actuator, atOnce);
        }
      }
    }
    writer.send(atOnce);
    goals.putAll(holdWhereTheyAre(holders));
    confirm(goals);
  }

  /**
   * A goal that is sent to a shared ID reaches its listeners too, so they are stopped along with
   * it.
   */
  private static List<Actuator> withListeners(List<Actuator> due) {
    Set<Actuator> all = new LinkedHashSet<>(due);
    for (Actuator actuator : due) {
      for (Actuator listener : actuator.listeners()) {
        if (actuator.torque() && !holdsAlready(actuator) && listener.readable()) {
          listener.stop(
              StopCause.UNATTENDED, "it obeys " + actuator.name() + " too, which is being stopped");
          listener.commanded().enter(StopPhase.DUE);
          all.add(listener);
        }
      }
    }
    return List.copyOf(all);
  }

  /**
   * A joint that may be moving is slowed before it is read. It would otherwise drive back by all
   * that it gains on that reading, which has no bound if the node is paused. A silent one may still
   * hear this, although it cannot say where it is.
   */
  private boolean wouldOverrun(Actuator actuator) {
    if (!actuator.registers().has(Role.SPEED_CAP)
        || !actuator.listeners().isEmpty()
        || holdsAlready(actuator)) {
      return false;
    }
    long now = clock.nanos();
    boolean readSinceGoal = now - actuator.readAtNanos() < actuator.commanded().goalAge(now);
    return !readSinceGoal || actuator.moving() || actuator.get(Role.PRESENT_VELOCITY) != 0;
  }

  // A loaded joint stands a little below its goal, so it would sink further with each repeated
  // stop.
  private static boolean holdsAlready(Actuator actuator) {
    return (actuator.commanded().stoodBefore() || !actuator.listeners().isEmpty())
        && !actuator.isWheel()
        && !actuator.moving()
        && !actuator.watchdogTripped();
  }

  private Map<Actuator, Long> holdWhereTheyAre(List<Actuator> holders) throws IOException {
    Set<Actuator> unread =
        reader.tryRefresh(holders, RegisterReader.roles(Role.PRESENT_POSITION)).keySet();
    Map<Actuator, Long> goals = new LinkedHashMap<>();
    WriteBatch shared = new WriteBatch();
    WriteBatch own = new WriteBatch();
    for (Actuator actuator : holders) {
      if (unread.contains(actuator)) {
        actuator.commanded().missStop();
      } else if (holdsAlready(actuator)) {
        actuator.commanded().enter(StopPhase.STANDING);
      } else {
        long goal =
            actuator.acceptedGoal(
                GoalLimits.requireMode(actuator), actuator.get(Role.PRESENT_POSITION));
        goals.put(actuator, goal);
        Braking.hold(actuator, goal, actuator.listeners().isEmpty() ? own : shared);
      }
    }
    // Listeners get their own goal last, in the same breath.
    writer.send(shared, own);
    return goals;
  }

  private void confirm(Map<Actuator, Long> goals) throws IOException {
    Set<Actuator> unread = reader.tryRefresh(goals.keySet(), StopSequence::written).keySet();
    List<Actuator> refused = new ArrayList<>();
    goals.forEach(
        (actuator, goal) -> {
          if (!unread.contains(actuator)
              && actuator.get(actuator.goalRole()) == goal
              && !Braking.hasRamp(actuator)
              && !Braking.crawlsOnTime(actuator)
              && !actuator.watchdogTripped()) {
            actuator.commanded().enter(StopPhase.BRAKING);
            brakedAt = clock.nanos();
            lookDue = brakedAt;
          } else {
            actuator.commanded().missStop();
            if (!unread.contains(actuator)) {
              refused.add(actuator);
            }
          }
        });
    // Its mode, limits or watchdog may not be as they were last read.
    reader.tryRefresh(refused, RegisterReader::everything);
  }

  private static List<Span> written(Actuator actuator) {
    List<Role> roles = new ArrayList<>(List.of(actuator.goalRole()));
    if (actuator.isWheel() || actuator.commanded().profileLifted()) {
      roles.addAll(List.of(Role.ACCELERATION, Role.SPEED_CAP));
    }
    if (actuator.isWheel() || actuator.watchdogTripped()) {
      roles.add(Role.BUS_WATCHDOG);
    }
    return RegisterReader.roles(roles.toArray(Role[]::new)).apply(actuator);
  }

  /** A stop counts only once a reading taken after it shows the servo standing. */
  @Enforces(Rule.ANSWERS_ARE_TRUE)
  private void awaitStandstill(List<Actuator> actuators) throws IOException {
    List<Actuator> braking = actuators.stream().filter(StopSequence::isBraking).toList();
    Set<Actuator> unread =
        reader.tryRefresh(braking, actuator -> List.of(actuator.registers().present())).keySet();
    for (Actuator actuator : braking) {
      if (!unread.contains(actuator) && !(actuator.torque() && actuator.moving())) {
        actuator.commanded().enter(StopPhase.STANDING);
      }
    }
    undoBraking(
        actuators.stream()
            .filter(
                actuator ->
                    actuator.commanded().profileLifted()
                        && !actuator.commanded().stopping()
                        && actuator.device().misses() == 0)
            .toList());
    // One that a load keeps turning is looked at less and less often.
    long now = clock.nanos();
    lookDue = now + Math.max(LOOK_EVERY_NANOS, Math.min(SETTLE_NANOS, (now - brakedAt) / 10));
  }

  private void undoBraking(List<Actuator> lifted) throws IOException {
    WriteBatch writes = new WriteBatch();
    // A newer goal has brought its own ramp and cap.
    lifted.stream()
        .filter(actuator -> actuator.isWheel() || !actuator.commanded().underWay())
        .forEach(actuator -> Braking.undo(actuator, writes));
    Set<Actuator> failed = writer.tryWrite(writes).keySet();
    lifted.forEach(actuator -> actuator.commanded().setProfileLifted(failed.contains(actuator)));
  }
}
