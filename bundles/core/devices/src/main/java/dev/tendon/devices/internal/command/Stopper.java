package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Session;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Stops servos as their mode demands, keeping torque and caps, and repeats that until it is read
 * back.
 */
public final class Stopper {
  private static final long SETTLE_NANOS = TimeUnit.MILLISECONDS.toNanos(400);
  private static final int SILENT_REST = 10;
  private static final long STANDSTILL_NANOS = TimeUnit.MILLISECONDS.toNanos(150);

  private final RegisterReader reader;
  private final RegisterWriter writer;
  private long silentDue = System.nanoTime();

  public Stopper(Session session) {
    // One try and no yielding: a pass is repeated anyway, and nothing goes ahead of a stop.
    reader = new RegisterReader(session, () -> {}, 1);
    writer = new RegisterWriter(session, reader, () -> {});
  }

  /**
   * Whether a servo must not be left alone as it is: a wheel, a move with a time limit, or a
   * course.
   */
  public static boolean needsWatching(Drive drive) {
    return drive.torque()
        && (drive.isWheel() || drive.intent().timeoutRunning() || drive.intent().leg() != null);
  }

  /** The present position, or the closest to it that the servo accepts as a goal. */
  static long nearestGoal(Drive drive, Mode mode) {
    return Math.max(
        MotionRules.lowestGoal(drive, mode),
        Math.min(MotionRules.highestGoal(drive, mode), drive.get(Role.PRESENT_POSITION)));
  }

  public static boolean anyDue(List<Drive> drives) {
    for (int i = 0; i < drives.size(); i++) {
      if (drives.get(i).intent().stopDue()) {
        return true;
      }
    }
    return false;
  }

  /** One attempt at every stop that is due among these. */
  public void pass(List<Drive> drives) throws IOException {
    silentDue = System.nanoTime();
    repeat(drives);
  }

  /** As {@link #pass}, but a servo that does not answer gets only a small share of the wire. */
  public void repeat(List<Drive> drives) throws IOException {
    if (anyDue(drives)) {
      List<Drive> due = drives.stream().filter(drive -> drive.intent().stopDue()).toList();
      // A silent servo must not hold up the others.
      stop(due.stream().filter(drive -> drive.device().misses() == 0).toList());
      long start = System.nanoTime();
      if (start - silentDue >= 0) {
        stop(due.stream().filter(drive -> drive.device().misses() > 0).toList());
        silentDue = start + SILENT_REST * (System.nanoTime() - start);
      }
    }
  }

  /** Repeats the stops that are due until they are read back, for a bounded time. */
  public void settle(List<Drive> drives) throws IOException {
    long start = System.nanoTime();
    do {
      pass(drives);
    } while (anyDue(drives) && System.nanoTime() - start < SETTLE_NANOS);
  }

  /**
   * Stops whatever needs watching and puts its settings in order, before these servos are left
   * alone.
   */
  public void letGo(List<Drive> drives) throws IOException {
    drives.stream().filter(Stopper::needsWatching).forEach(drive -> drive.intent().demandStop());
    settle(drives);
    List<Drive> lifted =
        drives.stream()
            .filter(drive -> drive.intent().rampLifted() && !drive.intent().stopDue())
            .toList();
    long start = System.nanoTime();
    while (!lifted.stream().allMatch(Stopper::standsStill)
        && System.nanoTime() - start < STANDSTILL_NANOS) {
      reader.tryRefresh(lifted, drive -> List.of(drive.table().present()));
    }
    Writes writes = new Writes();
    lifted.forEach(drive -> restoreRamp(drive, writes));
    drives.stream().filter(Drive::torque).forEach(drive -> Watchdogs.disarm(drive, writes));
    writer.tryWrite(writes);
  }

  public static boolean standsStill(Drive drive) {
    return !drive.moving() || !drive.torque();
  }

  /** Adds the write that gives a wheel its ramp back after a stop. */
  public static void restoreRamp(Drive drive, Writes writes) {
    if (drive.intent().rampLifted() && drive.caps().get(Role.ACCELERATION) != Caps.UNSET) {
      writes.change(drive, Role.ACCELERATION, drive.caps().get(Role.ACCELERATION));
    }
    drive.intent().setRampLifted(false);
  }

  private void stop(List<Drive> due) throws IOException {
    // A goal would switch such a servo on, were it limp after all.
    reader.tryRefresh(
        due.stream().filter(Drive::goalsSwitchTorqueOn).toList(),
        RegisterReader.roles(Role.TORQUE_ENABLE));
    Map<Drive, Long> goals = new LinkedHashMap<>();
    List<Drive> holders = new ArrayList<>();
    for (Drive drive : due) {
      if (!drive.torque() || drive.mode() == null || alreadyHeld(drive)) {
        drive.intent().stopConfirmed();
      } else if (drive.isWheel()) {
        goals.put(drive, 0L);
      } else {
        holders.add(drive);
      }
    }
    send(goals);
    holders.removeAll(
        reader.tryRefresh(holders, RegisterReader.roles(Role.PRESENT_POSITION)).keySet());
    Map<Drive, Long> positions = new LinkedHashMap<>();
    holders.forEach(
        drive -> positions.put(drive, nearestGoal(drive, MotionRules.requireMode(drive))));
    send(positions);
    goals.putAll(positions);
    confirm(goals);
  }

  // A loaded joint stands a little below its goal, so it would sink further with each repeated
  // stop.
  private static boolean alreadyHeld(Drive drive) {
    return drive.intent().stopped()
        && !drive.isWheel()
        && !drive.moving()
        && !drive.watchdogTripped();
  }

  private void send(Map<Drive, Long> goals) throws IOException {
    Writes writes = new Writes();
    goals.forEach(
        (drive, goal) -> {
          if (drive.watchdogTripped()) {
            writes.put(drive, Role.BUS_WATCHDOG, 0);
          }
          if (hasRamp(drive)) {
            drive.caps().set(Role.ACCELERATION, drive.get(Role.ACCELERATION));
            drive.intent().setRampLifted(true);
            writes.put(drive, Role.ACCELERATION, 0);
          }
          writes.put(drive, goalRole(drive), goal);
          writes.sendLast(drive, drive.table().get(goalRole(drive)));
        });
    writer.send(writes);
  }

  private void confirm(Map<Drive, Long> goals) throws IOException {
    Set<Drive> unread =
        reader
            .tryRefresh(
                goals.keySet(),
                drive ->
                    (drive.isWheel() || drive.watchdogTripped()
                            ? RegisterReader.roles(
                                goalRole(drive), Role.ACCELERATION, Role.BUS_WATCHDOG)
                            : RegisterReader.roles(goalRole(drive)))
                        .apply(drive))
            .keySet();
    List<Drive> refused = new ArrayList<>();
    goals.forEach(
        (drive, goal) -> {
          if (unread.contains(drive)) {
            return;
          }
          if (drive.get(goalRole(drive)) == goal && !hasRamp(drive) && !drive.watchdogTripped()) {
            drive.intent().stopConfirmed();
          } else {
            refused.add(drive);
          }
        });
    // Its mode, limits or watchdog may not be as they were last read.
    reader.tryRefresh(refused, RegisterReader::everything);
  }

  private static boolean hasRamp(Drive drive) {
    return drive.mode() == Mode.VELOCITY && drive.get(Role.ACCELERATION) != 0;
  }

  private static Role goalRole(Drive drive) {
    return Table.goalOf(MotionRules.requireMode(drive));
  }
}
