package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.cycle.Connection;
import dev.tendon.devices.internal.line.Failures;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.devices.internal.servo.Span;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Gives a servo another ID, and settles by asking where it then is. */
public final class IdChange {
  private static final int ROUNDS = 6;

  private IdChange() {}

  public static void run(Connection connection, Device device, int id, boolean force)
      throws IOException {
    if (id < 0 || id > Roster.HIGHEST_ID) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE, "an ID must be from 0 to " + Roster.HIGHEST_ID + ", not " + id);
    }
    int old = device.id();
    if (id == old) {
      device.requireDrive();
      return;
    }
    Drive drive = Preconditions.limp(connection, device, "a change of ID");
    Preconditions.requireFreeId(connection, id);
    Preconditions.requireNoDependent(
        device.joint().idLine(), force, device.name() + " having ID " + old);
    Outcome written = Outcome.TIMEOUT;
    boolean atOld = true;
    for (int round = 0; round < ROUNDS; round++) {
      if (atOld) {
        written = writeUnconfirmed(connection, drive, Role.ID, id);
      }
      Identity moved = connection.prober().identify(id);
      if (moved != null) {
        connection.bus().roster().remove(device);
        connection.intake().adopt(List.of(moved));
        Optional.ofNullable(connection.bus().roster().get(id))
            .map(Device::drive)
            .ifPresent(renamed -> renamed.caps().copy(drive.caps()));
        return;
      }
      atOld = connection.prober().identify(old) != null;
      connection.breathe();
    }
    if (atOld) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          device.name()
              + " did not take ID "
              + id
              + " and still answers at ID "
              + old
              + (written.answered() && written != Outcome.OK
                  ? ": " + Failures.of(device.name(), "its ID was written", written).getMessage()
                  : "; try again"));
    }
    throw new TendonException(
        ErrorCode.TIMEOUT,
        device.name()
            + " answers neither at ID "
            + old
            + " nor at ID "
            + id
            + "; check its power, and it will be found at one of the two");
  }

  /** Writes a register after which the reply may come from elsewhere, or not at all. */
  static Outcome writeUnconfirmed(Connection connection, Drive drive, Role role, long value)
      throws IOException {
    Register register = drive.table().get(role);
    Transfer transfer = Span.of(register).from(drive.id());
    register.encode(value, transfer.data(), 0);
    // Waiting for a reply also gives the EEPROM its time, so one is always awaited.
    connection.line().session().write(transfer, true);
    return transfer.outcome();
  }
}
