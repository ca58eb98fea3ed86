package dev.tendon.devices.internal.maintenance;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.cycle.Connection;
import dev.tendon.devices.internal.cycle.Finder;
import dev.tendon.devices.internal.line.Failures;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;
import dev.tendon.text.Names;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The instructions that restart a servo or reset part of it. The cycle goes on while it boots. */
public final class Restarts {
  private static final long BOOT_NANOS = TimeUnit.SECONDS.toNanos(6);
  // A servo may answer for a moment more before it goes down.
  private static final long GOING_DOWN_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int FACTORY_ID = 1;

  private final BusWorker worker;
  private final Device device;

  public Restarts(BusWorker worker, Device device) {
    this.worker = worker;
    this.device = device;
  }

  public void reboot() {
    worker.perform(
        connection ->
            restart(
                connection,
                Preconditions.limp(connection, device, "a reboot"),
                Instruction.REBOOT));
    awaitReturn(device.id());
  }

  public void clearTurns() {
    worker.perform(
        connection -> {
          Preconditions.require(
              device.requireDrive(),
              Feature.CLEAR_TURNS,
              "Clear instruction; reboot it to lose the turn count");
          instruct(
              connection,
              Preconditions.limp(
                  connection,
                  device,
                  "clearing the turn count, which would make it run to its old goal,"),
              Instruction.CLEAR_TURNS);
          connection.poll();
        });
  }

  public void storeTable() {
    worker.perform(
        connection -> instruct(connection, withBackupArea(connection), Instruction.BACKUP_STORE));
  }

  public void restoreTable() {
    worker.perform(
        connection -> {
          Drive drive = withBackupArea(connection);
          restart(connection, drive, Instruction.BACKUP_RESTORE);
          drive.caps().forget();
        });
    awaitReturn(device.id());
  }

  private Drive withBackupArea(Connection connection) throws IOException {
    Preconditions.require(
        device.requireDrive(),
        Feature.CONTROL_TABLE_BACKUP,
        "backup area; use the backup and restore operations");
    return Preconditions.limp(connection, device, "its backup area");
  }

  public void factoryReset(Servo.Keep keep, boolean force) {
    int id = keep == Servo.Keep.NOTHING ? FACTORY_ID : device.id();
    if (worker.call(connection -> reset(connection, keep, id, force))) {
      awaitReturn(id);
    }
  }

  // Returns false if the servo was made to leave the bus.
  private boolean reset(Connection connection, Servo.Keep keep, int id, boolean force)
      throws IOException {
    Drive drive = Preconditions.limp(connection, device, "a factory reset");
    Roster roster = connection.bus().roster();
    boolean changesBaud =
        keep != Servo.Keep.ID_AND_BAUD && connection.line().baud() != Finder.FACTORY_BAUD;
    boolean portFollows =
        changesBaud && roster.devices().size() == 1 && connection.line().baudAdjustable();
    if (changesBaud && !portFollows && !force) {
      throw new TendonException(
          ErrorCode.UNSUPPORTED,
          device.name()
              + " would go to "
              + Finder.FACTORY_BAUD
              + " baud, where its bus cannot follow; keep the baud rate, or call again with force true");
    }
    if (id != device.id()) {
      if (!changesBaud) {
        Preconditions.requireFreeId(connection, id);
      }
      Preconditions.requireNoDependent(
          device.joint().idLine(), force, device.name() + " having ID " + device.id());
    }
    Preconditions.requireNoDependent(
        portFollows ? worker.settings().baudLine() : 0, force, "the baud rate");
    Preconditions.requireNoDependent(
        drive.get(Role.HOMING_OFFSET) != 0 ? device.joint().zeroLine() : 0,
        force,
        "the zero of " + device.name());
    restart(
        connection,
        drive,
        switch (keep) {
          case ID_AND_BAUD -> Instruction.FACTORY_RESET_KEEP_ID_AND_BAUD;
          case ID -> Instruction.FACTORY_RESET_KEEP_ID;
          case NOTHING -> Instruction.FACTORY_RESET_ALL;
        });
    drive.caps().forget();
    // Its return delay is the factory's again.
    connection.line().session().returnDelay(device.id(), 2 * 254);
    if (portFollows) {
      connection.line().switchTo(Finder.FACTORY_BAUD);
      connection.line().settle();
    }
    if (id != device.id() || (changesBaud && !portFollows)) {
      roster.remove(device);
    }
    return !changesBaud || portFollows;
  }

  private void restart(Connection connection, Drive drive, Instruction instruction)
      throws IOException {
    Transfer transfer = new Transfer();
    // With no reply, either the request or the reply was lost: a servo that still answers has not
    // restarted.
    for (int i = 0; i < RegisterReader.TRIES; i++) {
      connection
          .line()
          .session()
          .instruct(instruction, transfer.aim(drive.id(), 0, 0), drive.answersWrites());
      boolean inDoubt =
          transfer.outcome() != Outcome.SENT
              && (!transfer.outcome().answered() || transfer.outcome() == Outcome.CRC_ERROR);
      if (!inDoubt || connection.prober().identify(drive.id()) == null) {
        break;
      }
    }
    if (transfer.outcome().answered() && transfer.outcome() != Outcome.OK) {
      throw Failures.of(drive.name(), "it was told to restart", transfer.outcome());
    }
    connection.bus().roster().lose(device, "it is restarting, as asked");
    device.tryAgainAt(System.nanoTime() + GOING_DOWN_NANOS);
  }

  private static void instruct(Connection connection, Drive drive, Instruction instruction)
      throws IOException {
    Transfer transfer = new Transfer();
    for (int i = 0;
        i < RegisterReader.TRIES
            && !transfer.outcome().answered()
            && transfer.outcome() != Outcome.SENT;
        i++) {
      connection
          .line()
          .session()
          .instruct(instruction, transfer.aim(drive.id(), 0, 0), drive.answersWrites());
    }
    if (transfer.outcome() != Outcome.OK && transfer.outcome() != Outcome.SENT) {
      throw Failures.of(
          drive.name(), "it was sent " + Names.key(instruction.name()), transfer.outcome());
    }
  }

  private void awaitReturn(int id) {
    long start = System.nanoTime();
    LockSupport.parkNanos(GOING_DOWN_NANOS);
    while (!worker.call(connection -> isBack(connection, id))) {
      if (System.nanoTime() - start > BOOT_NANOS) {
        throw new TendonException(
            ErrorCode.TIMEOUT,
            device.name()
                + " has not come back at ID "
                + id
                + " after its restart; check its power, or scan every baud rate");
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  private static boolean isBack(Connection connection, int id) throws IOException {
    Device known = connection.bus().roster().get(id);
    if ((known == null || !known.online()) && connection.prober().ping(id) == Outcome.OK) {
      connection.intake().adopt(List.of(connection.prober().answer()));
      known = connection.bus().roster().get(id);
    }
    return known != null && known.online();
  }
}
