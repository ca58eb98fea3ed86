package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Feature;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.command.MotionRules;
import dev.tendon.devices.internal.cycle.Connection;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.List;

/** What maintenance checks before it touches a servo. */
final class Preconditions {
  private Preconditions() {}

  /** The drive of a servo that has just said that its torque is off. */
  static Drive limp(Connection connection, Device device, String action) throws IOException {
    Drive drive = device.requireDrive();
    connection.health().torque(List.of(drive));
    MotionRules.requireTorqueOff(drive, action);
    return drive;
  }

  /**
   * Refuses to void a line of {@code tendon.yaml}; {@code line} is 0 if none depends on the old
   * value.
   */
  static void requireNoDependent(int line, boolean force, String what) {
    if (line > 0 && !force) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "tendon.yaml line "
              + line
              + " depends on "
              + what
              + "; call again with force true, then change that line");
    }
  }

  static void requireFreeId(Connection connection, int id) throws IOException {
    Device holder = connection.bus().roster().get(id);
    if (holder != null) {
      throw new TendonException(
          ErrorCode.ID_TAKEN,
          "ID "
              + id
              + " belongs to "
              + holder.name()
              + "; choose another"
              + (holder.online() ? "" : ", or scan if that servo is gone for good"));
    }
    if (connection.prober().insist(id) != Outcome.TIMEOUT) {
      throw new TendonException(
          ErrorCode.ID_TAKEN, "a servo answers at ID " + id + "; choose another");
    }
  }

  static void require(Drive drive, Feature feature, String what) {
    if (!drive.table().model().has(feature)) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          drive.table().model().name()
              + " with firmware "
              + drive.device().identity().firmware()
              + " has no "
              + what);
    }
  }
}
