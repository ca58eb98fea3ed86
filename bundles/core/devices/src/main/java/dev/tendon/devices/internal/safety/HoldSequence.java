package dev.tendon.devices.internal.safety;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.control.JointClaim;
import dev.tendon.devices.internal.joint.Folding;
import dev.tendon.devices.internal.registers.Failures;
import dev.tendon.devices.internal.registers.RegisterReader;
import dev.tendon.devices.internal.servo.Actuator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Makes a stopped joint with {@code on_stop: hold} hold its position, and gives it its own mode
 * back for its next goal. A servo changes mode only while it is limp, so each change costs an
 * instant without torque.
 */
@Enforces({Rule.A_STOP_STOPS, Rule.NOTHING_DROPS_UNASKED})
public final class HoldSequence {
  private static final int FURTHER_TRIES = 2;

  private final RegisterReader reader;
  private final SafetyMonitor monitor;
  private final TorqueSequence torque;
  private final StopSequence stops;
  private final List<Actuator> stopped = new ArrayList<>();
  private final List<Actuator> claimed = new ArrayList<>();

  public HoldSequence(
      RegisterReader reader, SafetyMonitor monitor, TorqueSequence torque, StopSequence stops) {
    this.monitor = monitor;
    this.reader = reader;
    this.torque = torque;
    this.stops = stops;
  }

  /** It touches the wire, and makes garbage, only if something is due. */
  public void tend(List<Actuator> actuators) throws IOException {
    stopped.clear();
    claimed.clear();
    for (int i = 0; i < actuators.size(); i++) {
      Actuator actuator = actuators.get(i);
      JointClaim claim = actuator.commanded().claim();
      if (claim != null && claim.owner().endedBy() == null) {
        actuator.commanded().hold().cancel();
        if (actuator.resumedMode(claim.goalRole()) != null && !actuator.commanded().stopping()) {
          claimed.add(actuator);
        }
      } else if (actuator.commanded().hold().due() && !actuator.device().suspect()) {
        stopped.add(actuator);
      }
    }
    if (!stopped.isEmpty()) {
      hold(stopped);
    }
    if (!claimed.isEmpty()) {
      try {
        resume(claimed);
      } catch (TendonException e) {
        claimed.stream()
            .filter(actuator -> actuator.commanded().claim() != null)
            .forEach(actuator -> stopUnresumed(actuator, e));
      }
    }
  }

  private void hold(List<Actuator> actuators) throws IOException {
    // One that has restarted since its stop must stay limp. One that does not say has its turn
    // later.
    actuators.removeAll(
        reader.tryRefresh(actuators, RegisterReader.roles(Role.TORQUE_ENABLE)).keySet());
    monitor.review(actuators);
    Map<Actuator, Mode> modes = new LinkedHashMap<>();
    for (Actuator actuator : actuators) {
      if (!actuator.setsEffort() || !actuator.torque()) {
        actuator.commanded().hold().cancel();
        continue;
      }
      try {
        modes.put(actuator, holdingMode(actuator));
        actuator.commanded().hold().setFrom(actuator.mode());
      } catch (TendonException e) {
        actuator.commanded().hold().endSwitch(true);
        tellFailure(actuator, e);
      }
    }
    Map<Actuator, TendonException> failed = changeModes(modes);
    failed.forEach(HoldSequence::tellFailure);
    List<Actuator> holding =
        modes.keySet().stream().filter(each -> !failed.containsKey(each)).toList();
    for (Actuator actuator : holding) {
      actuator
          .device()
          .tell(
              "servo_held",
              "holds its position in "
                  + Objects.requireNonNull(modes.get(actuator)).key()
                  + " mode, until its next goal");
      // The stop is over only once it has been seen to stand.
      actuator.commanded().demandStop();
    }
    stops.attempt(holding);
  }

  /** A multi-turn mode keeps the count of turns, and knows no position limits of the servo's. */
  private static Mode holdingMode(Actuator actuator) {
    ReadyCheck.requireOwnId(actuator);
    Mode mode =
        actuator.model().modes().containsKey(Mode.EXTENDED_POSITION)
            ? Mode.EXTENDED_POSITION
            : Mode.POSITION;
    long position = Folding.positionUnderTorque(actuator, mode);
    if (!actuator.model().modes().containsKey(mode)
        || position != actuator.acceptedGoal(mode, position)) {
      throw GoalLimits.outOfRange(
          actuator,
          "it has no position mode that takes raw "
              + actuator.get(Role.PRESENT_POSITION)
              + " as a goal");
    }
    return mode;
  }

  private static void tellFailure(Actuator actuator, TendonException cause) {
    actuator
        .device()
        .tell("hold_failed", "could not hold its position, and is limp: " + cause.getMessage());
  }

  /** Takes joints that hold back to the mode that they left. If one fails, all are stopped. */
  void resume(List<Actuator> actuators) throws IOException {
    monitor.readTorque(actuators);
    Map<Actuator, Mode> modes = new LinkedHashMap<>();
    for (Actuator actuator : actuators) {
      if (!actuator.torque()) {
        throw GoalLimits.torqueOff(actuator);
      }
      modes.put(actuator, Objects.requireNonNull(actuator.heldFrom()));
    }
    Map<Actuator, TendonException> failed = changeModes(modes);
    if (!failed.isEmpty()) {
      TendonException cause = Failures.joined(failed.values());
      for (Actuator actuator : modes.keySet()) {
        actuator.commanded().hold().stopped(actuator.commanded().torque());
        stopUnresumed(actuator, cause);
      }
      throw cause;
    }
  }

  private static void stopUnresumed(Actuator actuator, TendonException cause) {
    actuator.stop(StopCause.GOAL_LOST, "it could not leave its hold: " + cause.getMessage());
  }

  /** All go together. If that fails each goes alone, so that one servo leaves no other limp. */
  private Map<Actuator, TendonException> changeModes(Map<Actuator, Mode> modes) throws IOException {
    Map<Actuator, TendonException> failed = new LinkedHashMap<>();
    modes.keySet().forEach(actuator -> actuator.commanded().hold().beginSwitch());
    try {
      change(modes);
    } catch (TendonException e) {
      modes.keySet().forEach(actuator -> failed.put(actuator, e));
      for (int i = 0; i < FURTHER_TRIES; i++) {
        for (Actuator actuator : List.copyOf(failed.keySet())) {
          try {
            reader.refresh(List.of(actuator), RegisterReader::everything);
            change(Map.of(actuator, Objects.requireNonNull(modes.get(actuator))));
            failed.remove(actuator);
          } catch (TendonException again) {
            failed.put(actuator, again);
          }
        }
      }
    } finally {
      modes.forEach(
          (actuator, mode) ->
              actuator.commanded().hold().endSwitch(!actuator.torque() || actuator.mode() != mode));
    }
    return failed;
  }

  /** Goes on from wherever an earlier attempt has left each servo. */
  private void change(Map<Actuator, Mode> modes) throws IOException {
    Map<Actuator, Mode> changing = new LinkedHashMap<>(modes);
    changing.entrySet().removeIf(entry -> entry.getKey().mode() == entry.getValue());
    torque.switchOff(List.copyOf(changing.keySet()));
    torque.setModes(changing);
    torque.switchBackOn(List.copyOf(modes.keySet()));
  }
}
