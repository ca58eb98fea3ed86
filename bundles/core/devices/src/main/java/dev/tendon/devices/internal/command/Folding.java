package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Drive;
import org.jspecify.annotations.Nullable;

/** Foresees how a servo folds its position into one turn when torque goes on in position mode. */
final class Folding {
  private Folding() {}

  /** What the present position will read once torque is on in {@code mode}. */
  static long positionUnderTorque(Drive drive, Mode mode) {
    if (mode != Mode.POSITION) {
      return drive.get(Role.PRESENT_POSITION);
    }
    Model model = drive.table().model();
    long start = model.centerPosition() - model.pulsesPerRev() / 2L;
    return start
        + Math.floorMod(measured(drive) - start, (long) model.pulsesPerRev())
        + offsetIn(drive, mode);
  }

  /**
   * Whether the servo may fold otherwise than foreseen: no source says how offsets and the turn's
   * very ends count.
   */
  static boolean inDoubt(Drive drive) {
    Model model = drive.table().model();
    long half = model.pulsesPerRev() / 2;
    return drive.mode() == Mode.POSITION
        && (Math.abs(measured(drive) - model.centerPosition()) >= half
            || Math.abs(drive.get(Role.PRESENT_POSITION) - model.centerPosition()) >= half);
  }

  private static long measured(Drive drive) {
    return drive.get(Role.PRESENT_POSITION) - offsetIn(drive, drive.mode());
  }

  private static long offsetIn(Drive drive, @Nullable Mode mode) {
    long offset = drive.get(Role.HOMING_OFFSET);
    return mode == Mode.POSITION && Math.abs(offset) > drive.table().model().homingOffsetLimit()
        ? 0
        : offset;
  }
}
