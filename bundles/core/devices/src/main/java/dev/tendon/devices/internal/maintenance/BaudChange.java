package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.cycle.Connection;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Moves every servo of a bus, and then the port, to another baud rate: all of them, or none. */
public final class BaudChange {
  private static final int ROUNDS = 3;

  private final Connection connection;
  private final Line line;
  private final Roster roster;

  public BaudChange(Connection connection) {
    this.connection = connection;
    this.line = connection.line();
    this.roster = connection.bus().roster();
  }

  static TendonException portCannot(int baud) {
    return new TendonException(
        ErrorCode.UNSUPPORTED, "the port cannot run at " + baud + " baud; choose another rate");
  }

  /** {@code baudLine} is the line of {@code tendon.yaml} that fixes the rate, or 0. */
  public void run(int baud, int baudLine, boolean force) throws IOException {
    int old = line.baud();
    List<Drive> drives = check(baud, force);
    if (baud == old) {
      return;
    }
    Preconditions.requireNoDependent(
        baudLine, force, "bus " + roster.bus() + " running at " + old + " baud");
    if (!line.switchTo(baud)) {
      throw portCannot(baud);
    }
    List<Drive> left = move(drives, old, baud);
    if (left.isEmpty()) {
      line.settle();
      connection.bus().roster().tell("baud_changed", "now runs at " + baud + " baud");
      connection.reader().tryRefresh(drives, RegisterReader.roles(Role.BAUD_RATE));
      return;
    }
    move(drives, baud, old);
    throw new TendonException(
        ErrorCode.SERVO_ERROR,
        left.stream().map(Drive::name).collect(Collectors.joining(", "))
            + " did not follow to "
            + baud
            + " baud, so the bus stays at "
            + old
            + ": "
            + whereabouts(drives, old, baud));
  }

  private List<Drive> check(int baud, boolean force) throws IOException {
    if (!line.baudAdjustable()) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          "the baud rate of bus "
              + roster.bus()
              + " is set in its serial server, which could not follow the servos; change it through a local port");
    }
    if (!roster.anyOnline()) {
      throw new TendonException(
          ErrorCode.OFFLINE, "no servo is online on bus " + roster.bus() + "; scan for them first");
    }
    String clashes = connection.prober().clashNote();
    if (clashes != null) {
      throw new TendonException(ErrorCode.ID_TAKEN, clashes);
    }
    List<Drive> drives = new ArrayList<>();
    for (Device device : roster.devices()) {
      if (!device.online() && !force) {
        throw new TendonException(
            ErrorCode.OFFLINE,
            device.name()
                + " is offline and would be left behind; reconnect it, scan if it is gone for good, or call again with force true");
      }
      if (device.online()) {
        Model model = device.requireDrive().table().model();
        if (baud <= 0 || !model.baudRates().contains(baud)) {
          throw new TendonException(
              ErrorCode.OUT_OF_RANGE,
              device.name()
                  + " ("
                  + model.name()
                  + ") has no baud rate "
                  + baud
                  + "; choose from "
                  + model.baudRates());
        }
        drives.add(Preconditions.limp(connection, device, "a change of baud rate"));
      }
    }
    return drives;
  }

  /** Leaves the port at {@code to}, and returns the servos that do not answer there. */
  private List<Drive> move(List<Drive> drives, int from, int to) throws IOException {
    List<Drive> left = drives;
    for (int round = 0; round < ROUNDS && !left.isEmpty(); round++) {
      line.switchTo(from);
      for (Drive drive : left) {
        int index = drive.table().model().baudRates().indexOf(to);
        if (index >= 0) {
          IdChange.writeUnconfirmed(connection, drive, Role.BAUD_RATE, index);
        }
      }
      line.switchTo(to);
      left = silentOf(left);
    }
    return left;
  }

  private List<Drive> silentOf(List<Drive> drives) throws IOException {
    List<Drive> silent = new ArrayList<>();
    for (Drive drive : drives) {
      if (connection.prober().identify(drive.id()) == null) {
        silent.add(drive);
      }
    }
    return silent;
  }

  private String whereabouts(List<Drive> drives, int old, int baud) throws IOException {
    line.switchTo(baud);
    List<Drive> notAtNew = silentOf(drives);
    line.switchTo(old);
    List<Drive> notAtOld = silentOf(drives);
    return drives.stream()
        .map(
            drive ->
                drive.name()
                    + (!notAtOld.contains(drive)
                        ? " is at " + old
                        : !notAtNew.contains(drive)
                            ? " is at " + baud
                            : " answers at neither rate"))
        .collect(Collectors.joining(", "));
  }
}
