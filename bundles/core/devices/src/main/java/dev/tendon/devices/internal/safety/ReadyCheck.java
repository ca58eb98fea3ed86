package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Alarms;
import org.jspecify.annotations.Nullable;

/**
 * Keeps torque and goals from a servo that is not as declared, or with which they could move
 * something past its limits.
 */
@Enforces(Rule.NOTHING_MOVES_UNASKED)
public final class ReadyCheck {

  private ReadyCheck() {}

  /** Why it is not ready, with the cure; null if it is. Any thread may ask. */
  public static @Nullable String whyNot(Actuator actuator) {
    String own = whyNotAlone(actuator);
    Mode mode = actuator.mode();
    if (own != null || mode == null) {
      return own;
    }
    for (int i = 0; i < actuator.twins().others().size(); i++) {
      Actuator twin = actuator.twins().others().get(i);
      String why = whyNotAlone(twin);
      if (why != null) {
        return "its twin " + twin.name() + " is not ready: " + why;
      }
    }
    return TwinCheck.whyNot(actuator, mode);
  }

  private static @Nullable String whyNotAlone(Actuator actuator) {
    Mode mode = actuator.mode();
    if (actuator.readAtMs() == 0) {
      return null;
    }
    return mode == null
        ? actuator.setup().whyNot(null)
        : whyNot(actuator, mode, actuator.turnCounter().turnsIn(actuator, mode));
  }

  /**
   * Throws unless it is ready in this mode, and returns the transmission that holds under torque.
   */
  static Transmission require(Actuator actuator, Mode mode) {
    int turns = actuator.turnCounter().turnsIn(actuator, mode);
    String why = whyNot(actuator, mode, turns);
    if (why != null) {
      throw notReady(actuator, why);
    }
    return actuator.transmission().withTurns(turns);
  }

  /** For checks that would mislead on a servo which is not set up as declared. */
  static void requireSetup(Actuator actuator, Mode mode) {
    String why = actuator.setup().whyNot(mode);
    if (why != null) {
      throw notReady(actuator, why);
    }
  }

  /** For every write to RAM that does not take motion away. */
  static void requireOwnId(Actuator actuator) {
    if (!actuator.listeners().isEmpty()) {
      throw notReady(actuator, sharedId(actuator));
    }
  }

  static TendonException notReady(Actuator actuator, String why) {
    return new TendonException(ErrorCode.NOT_READY, actuator.name() + " is not ready: " + why);
  }

  private static @Nullable String whyNot(Actuator actuator, Mode mode, int turns) {
    if (!actuator.listeners().isEmpty()) {
      return sharedId(actuator);
    }
    // The set-up comes first, since the turn rests on the mode and the homing offset.
    if (turns != TurnCounter.UNKNOWN || !actuator.setup().fits(mode)) {
      return actuator.setup().whyNot(mode);
    }
    return "its turn is unknown, so "
        + (actuator.transmission().geared()
            ? "its position may be a whole turn of the servo"
            : "its limits in tendon.yaml may be a whole turn")
        + " off; say roughly where it is with the home operation"
        + (mode == Mode.POSITION
            ? ". Position mode keeps to one turn: if the joint is past the end of that, turn it back by hand or use mode extended_position"
            : "");
  }

  private static String sharedId(Actuator actuator) {
    String names = actuator.listenerNames();
    return names
        + " has secondary_id "
        + actuator.id()
        + ", and would obey its commands unchecked; with torque off, write secondary_id 255 to "
        + names;
  }

  /** Settles the turn where the limits can, and tells when readiness changes. */
  static void review(Actuator actuator) {
    boolean ready =
        actuator.turnCounter().settle(actuator)
            && actuator.listeners().isEmpty()
            && actuator.setup().fits(actuator.mode());
    actuator.applyTurns();
    boolean wasReady = !actuator.alarms().isRaised(Alarms.Kind.NOT_READY);
    if (ready != wasReady) {
      actuator.alarms().begins(Alarms.Kind.NOT_READY, !ready);
      actuator
          .device()
          .tell(
              ready ? "servo_ready" : "servo_not_ready",
              ready ? "is ready" : "is not ready: " + whyNot(actuator));
    }
  }
}
