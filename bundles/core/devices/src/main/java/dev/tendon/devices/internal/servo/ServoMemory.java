package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.safety.StopSequence;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the device services must know of a servo when they start again, and it cannot tell them.
 *
 * @param torque whether it last had torque on
 * @param unconfirmed whether a stop has yet to reach it
 * @param heldFrom the mode that it left in order to hold at a stop; else null
 */
public record ServoMemory(
    int modelNumber,
    boolean torque,
    boolean unconfirmed,
    TurnCounter.Saved turns,
    Map<Cap, Long> caps,
    @Nullable Mode heldFrom) {
  /** Everything, for a successor in the same process. */
  public static ServoMemory of(Actuator actuator) {
    Map<Cap, Long> caps = new EnumMap<>(Cap.class);
    Cap.ALL.stream()
        .filter(actuator.caps()::has)
        .forEach(cap -> caps.put(cap, actuator.caps().get(cap)));
    CommandedState commanded = actuator.commanded();
    // The successor makes good a stop that is due or half done, or would be due on its return.
    boolean needsStop =
        commanded.stopping()
            || commanded.profileLifted()
            || (commanded.driven() && StopSequence.needsWatching(actuator));
    return new ServoMemory(
        actuator.device().identity().modelNumber(),
        commanded.torque(),
        commanded.torque() && needsStop,
        actuator.turnCounter().save(),
        caps,
        actuator.heldFrom());
  }

  /**
   * What is worth saving on disk. A servo that merely holds is not counted as under torque: it may
   * well be switched off or taken away before the next start.
   */
  public static ServoMemory lastingOf(Actuator actuator) {
    CommandedState commanded = actuator.commanded();
    boolean mayMove =
        commanded.unconfirmed()
            || (commanded.torque()
                && actuator.isWheel()
                && (commanded.driven() || commanded.stopMissed()));
    boolean counts =
        actuator.transmission().limitsPosition()
            || actuator.transmission().geared()
            || actuator.turnCounter().turns() != 0;
    return new ServoMemory(
        actuator.device().identity().modelNumber(),
        mayMove,
        commanded.unconfirmed(),
        counts ? actuator.turnCounter().save() : TurnCounter.Saved.NOTHING,
        Map.of(),
        actuator.heldFrom());
  }

  /** As {@link #lastingOf}, for a servo that has not been found since. */
  public ServoMemory lasting(boolean savedBefore) {
    return new ServoMemory(
        modelNumber,
        unconfirmed || (torque && savedBefore),
        unconfirmed,
        turns,
        Map.of(),
        heldFrom);
  }

  public boolean isBlank() {
    return !torque && turns.equals(TurnCounter.Saved.NOTHING) && caps.isEmpty() && heldFrom == null;
  }

  ServoMemory afterMissedStop() {
    return new ServoMemory(modelNumber, torque, torque, turns, caps, heldFrom);
  }

  ServoMemory withoutTorque() {
    return new ServoMemory(modelNumber, false, false, turns, caps, heldFrom);
  }

  /** Hands all this to the servo that has been found at the ID, unless it is of another model. */
  void applyTo(Actuator actuator) {
    if (actuator.device().identity().modelNumber() != modelNumber) {
      return;
    }
    caps.forEach(actuator.caps()::set);
    actuator.turnCounter().restore(turns);
    actuator.applyTurns();
    actuator.commanded().hold().setFrom(heldFrom);
    if (torque) {
      actuator.commanded().torqueIs(true);
    }
    if (unconfirmed) {
      actuator.commanded().stopWasRequested();
      actuator.commanded().missStop();
      // That stop may have lifted its ramp and speed cap already.
      actuator.commanded().setProfileLifted(!caps.isEmpty());
    }
  }
}
