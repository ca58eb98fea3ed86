package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.servo.Staged;
import dev.tendon.devices.internal.servo.Table;

/**
 * The bytes that carry a goal. The speed cap rides along, so that no lost packet or restart can
 * leave a move uncapped.
 */
public final class GoalPacket {
  private GoalPacket() {}

  /** Fills the drive's own transfer, and takes it as written until a reading says otherwise. */
  static Transfer encode(Drive drive, Role role, long value) {
    Register goal = drive.table().get(role);
    Transfer transfer = drive.writing().aim(drive.id(), goal.address(), goal.size());
    if (role == Role.GOAL_POSITION && carriesCap(drive)) {
      long speed = speedCap(drive);
      if (speed != 0 || drive.get(Role.SPEED_CAP) != 0) {
        Register cap = drive.table().get(Role.SPEED_CAP);
        transfer.aim(drive.id(), Math.min(goal.address(), cap.address()), goal.size() + cap.size());
        cap.encode(speed, transfer.data(), cap.address() - transfer.address());
      }
    }
    goal.encode(value, transfer.data(), goal.address() - transfer.address());
    drive.absorb(transfer);
    return transfer;
  }

  /** Whether the speed cap is the goal position's neighbour. */
  static boolean carriesCap(Drive drive) {
    if (!drive.table().has(Role.SPEED_CAP)) {
      return false;
    }
    Register goal = drive.table().get(Role.GOAL_POSITION);
    Register cap = drive.table().get(Role.SPEED_CAP);
    return goal.address() + goal.size() == cap.address()
        || cap.address() + cap.size() == goal.address();
  }

  static long speedCap(Drive drive) {
    Staged staged = drive.staged();
    return CapKeeper.speedCap(
        drive,
        staged.has(Role.ACCELERATION)
            ? staged.get(Role.ACCELERATION)
            : drive.get(Role.ACCELERATION));
  }

  /** Whether the servo holds its last goal, now that the packet's registers have been read back. */
  public static boolean arrived(Drive drive) {
    return drive.get(goalRole(drive)) == drive.intent().goal()
        && (!sentCap(drive) || drive.get(Role.SPEED_CAP) == speedCap(drive));
  }

  /** The last goal once more, with the cap that holds now. */
  public static Writes again(Drive drive) {
    Writes writes = new Writes().put(drive, goalRole(drive), drive.intent().goal());
    return sentCap(drive) ? writes.put(drive, Role.SPEED_CAP, speedCap(drive)) : writes;
  }

  private static boolean sentCap(Drive drive) {
    return !drive.isWheel()
        && carriesCap(drive)
        && Span.covers(drive.writing(), drive.table().get(Role.SPEED_CAP));
  }

  private static Role goalRole(Drive drive) {
    Mode mode = drive.mode();
    return mode == null ? Role.GOAL_POSITION : Table.goalOf(mode);
  }
}
