package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.joint.Folding;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Switches torque and mode so that nothing moves, whatever old goal a servo holds. */
@Enforces(Rule.NOTHING_MOVES_UNASKED)
public final class TorqueSequence {
  private final RegisterReader reader;
  private final RegisterWriter writer;
  private final Watchdogs watchdogs;
  private final Clock clock;

  public TorqueSequence(
      RegisterReader reader, RegisterWriter writer, Watchdogs watchdogs, Clock clock) {
    this.reader = reader;
    this.writer = writer;
    this.watchdogs = watchdogs;
    this.clock = clock;
  }

  /** What needs torque off is refused under torque. Tendon never switches it off to make way. */
  @Enforces(Rule.NOTHING_DROPS_UNASKED)
  static void requireTorqueOff(Actuator actuator, String action) {
    actuator.requireReadable();
    if (actuator.torque()) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          actuator.name()
              + " has torque on, and "
              + action
              + " needs it off; support its load and send torque false first");
    }
  }

  public void switchOff(List<Actuator> asked) throws IOException {
    Map<Boolean, List<Actuator>> byHarm =
        asked.stream()
            .collect(Collectors.partitioningBy(actuator -> wouldDropAnother(actuator, asked)));
    writeOff(byHarm.getOrDefault(false, List.of()));
    for (Actuator actuator : byHarm.getOrDefault(true, List.of())) {
      if (actuator.torque()) {
        throw new TendonException(
            ErrorCode.NOT_READY,
            actuator.name()
                + " still has torque, since "
                + actuator.listenerNames()
                + " has its ID as secondary_id and would drop too; switch both off in one message");
      }
    }
  }

  @Enforces(Rule.NOTHING_DROPS_UNASKED)
  private static boolean wouldDropAnother(Actuator actuator, List<Actuator> asked) {
    return actuator.listeners().stream()
        .anyMatch(
            listener ->
                listener.torque() && listener.device().online() && !asked.contains(listener));
  }

  private void writeOff(List<Actuator> actuators) throws IOException {

    WriteBatch writes = new WriteBatch();
    actuators.forEach(actuator -> writes.put(actuator, Role.TORQUE_ENABLE, 0));
    try {
      writeTorque(writes, actuators, false);
    } catch (TendonException e) {
      // It was meant to stop moving, and must not run on when it is heard again.
      actuators.stream()
          .filter(actuator -> actuator.commanded().driven())
          .forEach(actuator -> actuator.stop(StopCause.OFFLINE, "it did not confirm torque off"));
      throw e;
    }
  }

  // The commanded state follows for each servo that took it, so that the change is not mistaken for
  // a restart.
  private void writeTorque(WriteBatch writes, List<Actuator> actuators, boolean on)
      throws IOException {
    try {
      writer.write(writes);
    } finally {
      actuators.stream()
          .filter(actuator -> actuator.torque() == on || !actuator.readable())
          .forEach(actuator -> actuator.commanded().torqueIs(on));
    }
  }

  /** Changes the mode of limp servos whose registers were just read. */
  void setModes(Map<Actuator, Mode> modes) throws IOException {
    WriteBatch switching = new WriteBatch();
    Map<Actuator, @Nullable Mode> left = new HashMap<>();
    modes.forEach(
        (actuator, mode) -> {
          CapKeeper.remember(actuator);
          left.put(actuator, actuator.mode());
          Watchdogs.disarm(actuator, switching);
          switching.put(
              actuator,
              Role.OPERATING_MODE,
              Objects.requireNonNull(actuator.model().modes().get(mode)));
        });
    writer.write(switching);
    // No source says which registers every family resets, so look.
    reader.refresh(modes.keySet(), RegisterReader::everything);
    modes.keySet().forEach(actuator -> actuator.commanded().hold().modeWasSet());
    modes.keySet().forEach(TorqueSequence::followTurn);
    WriteBatch after = new WriteBatch();
    modes.forEach(
        (actuator, mode) -> {
          SetupKeeper.putBack(actuator, after);
          if (!actuator.goalsSwitchTorqueOn()) {
            CapKeeper.liftOldGoal(actuator, left.get(actuator), mode, after);
            CapKeeper.restore(actuator, mode, after);
            if (!mode.holdsPosition()) {
              after.change(actuator, RegisterMap.goalOf(mode), 0);
            }
          }
        });
    writer.write(after);
  }

  // Both a change of mode and torque on may fold the position into one turn.
  private static void followTurn(Actuator actuator) {
    actuator.turnCounter().followAtRest(actuator);
    ReadyCheck.review(actuator);
  }

  /**
   * Switches on limp servos whose registers were just read. The goal is made safe before, and again
   * after, since a servo may keep, replace or ignore a goal that it was given while limp.
   */
  void switchOn(List<Actuator> actuators) throws IOException {
    actuators.forEach(
        actuator -> GoalLimits.checkTorqueOn(actuator, GoalLimits.requireMode(actuator)));
    switchBackOn(actuators);
  }

  /** As {@link #switchOn}, for servos that had torque a moment ago, and so need not be ready. */
  void switchBackOn(List<Actuator> actuators) throws IOException {
    WriteBatch settings = new WriteBatch();
    WriteBatch goals = new WriteBatch();
    List<Actuator> crawling = new ArrayList<>();
    for (Actuator actuator : actuators) {
      Mode mode = GoalLimits.requireMode(actuator);
      if (actuator.watchdogTripped()) {
        settings.put(actuator, Role.BUS_WATCHDOG, 0);
      }
      SetupKeeper.putBack(actuator, settings);
      CapKeeper.shareWithTwins(actuator, mode);
      goals.put(
          actuator,
          RegisterMap.goalOf(mode),
          mode.holdsPosition() ? Folding.positionUnderTorque(actuator, mode) : 0);
      if (Folding.inDoubt(actuator) && actuator.registers().has(Role.SPEED_CAP)) {
        CapKeeper.remember(actuator);
        crawling.add(actuator);
        goals.put(actuator, Role.SPEED_CAP, Braking.crawl(actuator));
      }
    }
    writer.write(settings);
    writer.write(goals);
    enable(actuators, crawling);
    holdStill(actuators);
    // A power cut just before torque on goes unseen, and takes the caps and settings with it.
    reader.refresh(actuators, TorqueSequence::volatileSpans);
    WriteBatch lost = new WriteBatch();
    for (Actuator actuator : actuators) {
      SetupKeeper.putBack(actuator, lost);
      CapKeeper.restore(actuator, GoalLimits.requireMode(actuator), lost);
    }
    writer.write(lost);
  }

  private static List<Span> volatileSpans(Actuator actuator) {
    List<Span> spans = new ArrayList<>(actuator.setup().ramSpans());
    spans.addAll(RegisterReader.roles(Cap.ROLES.toArray(Role[]::new)).apply(actuator));
    return spans;
  }

  private void enable(List<Actuator> actuators, List<Actuator> crawling) throws IOException {
    WriteBatch preparing = new WriteBatch();
    WriteBatch enabling = new WriteBatch();
    for (Actuator actuator : actuators) {
      CapKeeper.restore(actuator, GoalLimits.requireMode(actuator), preparing);
      if (crawling.contains(actuator)) {
        preparing.put(actuator, Role.SPEED_CAP, Braking.crawl(actuator));
      }
      watchdogs.arm(actuator, preparing);
      enabling.put(actuator, Role.TORQUE_ENABLE, 1);
    }
    writer.write(preparing);
    try {
      writeTorque(enabling, actuators, true);
    } catch (TendonException e) {
      actuators.stream()
          .filter(actuator -> !actuator.torque())
          .forEach(TorqueSequence::explainShutdown);
      throw e;
    } finally {
      // Should anything fail from here on, the cycle still makes these hold still.
      actuators.stream()
          .filter(Actuator::torque)
          .forEach(actuator -> actuator.commanded().demandStop());
    }
  }

  private void holdStill(List<Actuator> actuators) throws IOException {
    reader.refresh(actuators, RegisterReader.roles(Role.TORQUE_ENABLE, Role.PRESENT_POSITION));
    WriteBatch goals = new WriteBatch();
    List<Actuator> astray = new ArrayList<>();
    for (Actuator actuator : actuators) {
      actuator.markRead(clock.epochMillis(), clock.nanos());
      followTurn(actuator);
      Mode mode = GoalLimits.requireMode(actuator);
      long position = actuator.get(Role.PRESENT_POSITION);
      if (!actuator.torque()) {
        actuator.commanded().torqueIs(false);
      } else if (!mode.holdsPosition()) {
        goals.put(actuator, RegisterMap.goalOf(mode), 0);
      } else if (Math.abs(position - actuator.acceptedGoal(mode, position))
          > actuator.positionTolerance()) {
        astray.add(actuator);
      } else {
        goals.put(actuator, Role.GOAL_POSITION, actuator.acceptedGoal(mode, position));
      }
    }
    switchOff(astray);
    writer.write(goals);
    actuators.forEach(actuator -> actuator.commanded().torqueIs(actuator.torque()));
    for (Actuator actuator : actuators) {
      if (astray.contains(actuator)) {
        throw GoalLimits.outOfRange(
            actuator,
            "under torque its position reads raw "
                + actuator.get(Role.PRESENT_POSITION)
                + ", outside its limits, so torque is off again; widen them with set_limits");
      }
      if (!actuator.torque()) {
        explainShutdown(actuator);
        throw new TendonException(
            ErrorCode.SERVO_ERROR,
            actuator.name() + " did not keep torque on; check its power, then reboot it");
      }
    }
  }

  private static void explainShutdown(Actuator actuator) {
    if (!actuator.faults().isEmpty()) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          actuator.name()
              + " has shut down on "
              + String.join(", ", actuator.faults())
              + "; remove the cause, then reboot it");
    }
  }
}
