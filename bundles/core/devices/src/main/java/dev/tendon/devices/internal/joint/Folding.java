package dev.tendon.devices.internal.joint;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import org.jspecify.annotations.Nullable;

/**
 * Works out how a servo folds its position into one turn, as it does at torque on in position mode
 * and at a restart.
 */
public final class Folding {
  private Folding() {}

  /** What the present position will read once torque is on in {@code mode}. */
  public static long positionUnderTorque(Actuator actuator, Mode mode) {
    if (mode != Mode.POSITION) {
      return actuator.get(Role.PRESENT_POSITION);
    }
    Model model = actuator.model();
    long start = model.centerPosition() - model.pulsesPerRev() / 2L;
    return start
        + Math.floorMod(measured(actuator) - start, (long) model.pulsesPerRev())
        + offsetIn(actuator, mode);
  }

  /**
   * Whether the servo may fold otherwise than foreseen: no source says how offsets and the turn's
   * very ends count.
   */
  public static boolean inDoubt(Actuator actuator) {
    Model model = actuator.model();
    long half = model.pulsesPerRev() / 2;
    return actuator.mode() == Mode.POSITION
        && (Math.abs(measured(actuator) - model.centerPosition()) >= half
            || Math.abs(actuator.get(Role.PRESENT_POSITION) - model.centerPosition()) >= half);
  }

  /** Whether a {@link #measured} position is one that only a count of turns can give. */
  static boolean beyondFirstTurn(Model model, long measured) {
    return 2 * Math.abs(measured - model.centerPosition()) > model.pulsesPerRev();
  }

  /** The present position without the homing offset. */
  static long measured(Actuator actuator) {
    return actuator.get(Role.PRESENT_POSITION) - offsetIn(actuator, actuator.mode());
  }

  private static long offsetIn(Actuator actuator, @Nullable Mode mode) {
    long offset = actuator.get(Role.HOMING_OFFSET);
    return offset != 0
            && mode == Mode.POSITION
            && Math.abs(offset) > actuator.model().homingOffsetLimit()
        ? 0
        : offset;
  }
}
