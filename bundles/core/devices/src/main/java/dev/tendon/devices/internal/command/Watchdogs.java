package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.line.Line;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Roster;

/**
 * Arms the bus watchdog of wheels that have one, so that they stop by themselves if the node dies.
 */
public final class Watchdogs {
  private static final int TICK_MS = 20;
  private static final int SHORTEST_MS = 500;
  private static final int MOST_TICKS = 127;
  // Three times what a cycle and its housekeeping put on the wire for one servo.
  private static final long BITS_PER_SERVO = 3 * 500;

  private final Line line;
  private final Roster roster;

  public Watchdogs(Line line, Roster roster) {
    this.line = line;
    this.roster = roster;
  }

  public static boolean unarmed(Drive drive) {
    return drive.isWheel()
        && drive.table().has(Role.BUS_WATCHDOG)
        && drive.get(Role.BUS_WATCHDOG) == 0;
  }

  /** Adds the write that arms a wheel's watchdog, if it needs one. */
  public void arm(Drive drive, Writes writes) {
    if (unarmed(drive)) {
      long slowCycleMs = roster.devices().size() * BITS_PER_SERVO * 1000 / line.baud();
      writes.put(
          drive,
          Role.BUS_WATCHDOG,
          Math.min(MOST_TICKS, Math.max(SHORTEST_MS, slowCycleMs) / TICK_MS));
    }
  }

  /** Adds the write that disarms it, for a stopped wheel that will not be spoken to for a while. */
  public static void disarm(Drive drive, Writes writes) {
    if (drive.isWheel() && !drive.intent().stopDue()) {
      writes.change(drive, Role.BUS_WATCHDOG, 0);
    }
  }
}
