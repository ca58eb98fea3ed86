package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.command.GoalPacket;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.command.Watchdogs;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Reads the slow registers in rotation, a bounded slice at a time, and makes sure that the last
 * goals arrived.
 */
final class Housekeeping {
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  // Where the wire has no idle time, each slice costs readings.
  private static final long BUSY_ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(160);
  private static final int FEWEST_CYCLES_A_ROUND = 4;
  private static final int SLICES = 4;
  // A goal this young is probably one of a stream, and the next will mend a loss.
  private static final long QUIET_GOAL_NANOS = TimeUnit.MILLISECONDS.toNanos(30);

  private final BusContext bus;
  private final GroupReader reader;
  private final RegisterWriter writer;
  private final Watchdogs watchdogs;
  private final Health health;
  private final List<Drive> asked = new ArrayList<>();
  private long due = System.nanoTime();
  private int slice;
  private int turn;

  Housekeeping(
      BusContext bus,
      GroupReader reader,
      RegisterWriter writer,
      Watchdogs watchdogs,
      Health health) {
    this.bus = bus;
    this.reader = reader;
    this.writer = writer;
    this.watchdogs = watchdogs;
    this.health = health;
  }

  boolean isDue(long now) {
    return now - due >= 0;
  }

  /** Does one slice, if it is due. */
  void step(long now) throws IOException {
    if (!isDue(now)) {
      return;
    }
    long cycle = bus.pace().lastCost();
    long round = cycle > bus.pace().period() ? BUSY_ROUND_NANOS : ROUND_NANOS;
    due = now + Math.max(round, FEWEST_CYCLES_A_ROUND * cycle) / SLICES;
    slice = (slice + 1) % SLICES;
    switch (slice) {
      case 0 -> readTorque();
      case 1 -> confirmGoals(now);
      case 2 -> tendWheels();
      default -> readNextSettings();
    }
  }

  private void readTorque() throws IOException {
    List<Drive> drives = bus.roster().polled();
    asked.clear();
    for (int i = 0; i < drives.size(); i++) {
      ask(drives.get(i), Role.TORQUE_ENABLE);
    }
    reader.read(asked);
  }

  private void ask(Drive drive, Role role) {
    if (!drive.device().suspect()) {
      Register register = drive.table().get(role);
      drive.reading().aim(drive.id(), register.address(), register.size());
      asked.add(drive);
    }
  }

  private void confirmGoals(long now) throws IOException {
    List<Drive> drives = bus.roster().polled();
    asked.clear();
    for (int i = 0; i < drives.size(); i++) {
      Drive drive = drives.get(i);
      if (drive.intent().goalUnconfirmed()
          && drive.intent().goalAge(now) > QUIET_GOAL_NANOS
          && !drive.device().suspect()) {
        drive.reading().aim(drive.id(), drive.writing().address(), drive.writing().length());
        asked.add(drive);
      }
    }
    reader.read(asked);
    for (int i = 0; i < asked.size(); i++) {
      Drive drive = asked.get(i);
      if (drive.reading().outcome() != Outcome.OK) {
        continue;
      }
      if (!GoalPacket.arrived(drive)) {
        resend(drive);
      }
      drive.intent().goalSettled();
    }
  }

  // The group write was lost or refused. A restart, a fault or a stop since then cancels the goal
  // instead.
  private void resend(Drive drive) throws IOException {
    try {
      health.everything(List.of(drive));
      Writes writes = GoalPacket.again(drive);
      writes.guardWith(
          each -> {
            if (!each.intent().goalUnconfirmed()) {
              throw new TendonException(ErrorCode.CANCELLED, "it has stopped or lost torque since");
            }
          });
      writer.write(writes);
    } catch (TendonException e) {
      bus.roster()
          .tell("goal_lost", drive.device(), "did not take its last goal: " + e.getMessage());
      drive.intent().demandStop();
    }
  }

  private void tendWheels() throws IOException {
    List<Drive> drives = bus.roster().polled();
    asked.clear();
    for (int i = 0; i < drives.size(); i++) {
      Drive drive = drives.get(i);
      if (drive.device().suspect() || drive.intent().stopDue()) {
        continue;
      }
      if ((drive.torque() && Watchdogs.unarmed(drive))
          || (drive.intent().rampLifted() && Stopper.standsStill(drive))) {
        Writes writes = new Writes();
        if (drive.torque()) {
          watchdogs.arm(drive, writes);
        }
        if (Stopper.standsStill(drive)) {
          Stopper.restoreRamp(drive, writes);
        }
        writer.tryWrite(writes);
      } else if (drive.torque() && drive.get(Role.BUS_WATCHDOG) != 0) {
        ask(drive, Role.BUS_WATCHDOG);
      }
    }
    reader.read(asked);
  }

  private void readNextSettings() throws IOException {
    List<Drive> drives = bus.roster().polled();
    if (drives.isEmpty()) {
      return;
    }
    turn = (turn + 1) & Integer.MAX_VALUE;
    Drive drive = drives.get(turn % drives.size());
    if (!drive.device().suspect()) {
      List<Span> spans = drive.table().settings();
      drive.aimAt(spans.get(turn / drives.size() % spans.size()));
      reader.readAlone(drive);
    }
  }
}
