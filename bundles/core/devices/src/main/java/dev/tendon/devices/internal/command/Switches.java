package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Readings;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Switches torque and mode so that nothing moves, whatever old goal a servo holds. */
public final class Switches {
  private static final long CRAWL = 1;

  private final RegisterReader reader;
  private final RegisterWriter writer;
  private final Watchdogs watchdogs;

  public Switches(RegisterReader reader, RegisterWriter writer, Watchdogs watchdogs) {
    this.reader = reader;
    this.writer = writer;
    this.watchdogs = watchdogs;
  }

  public void torqueOff(List<Drive> drives) throws IOException {
    Writes writes = new Writes();
    drives.forEach(drive -> writes.put(drive, Role.TORQUE_ENABLE, 0));
    writeTorque(writes, drives, false);
  }

  // The intent follows for each servo that took it, so that the change is not mistaken for a
  // restart.
  private void writeTorque(Writes writes, List<Drive> drives, boolean on) throws IOException {
    try {
      writer.write(writes);
    } finally {
      drives.stream()
          .filter(drive -> drive.torque() == on || !drive.readable())
          .forEach(drive -> drive.intent().torqueIs(on));
    }
  }

  /** Changes the mode of limp servos whose registers were just read. */
  void setModes(Map<Drive, Mode> modes) throws IOException {
    Writes switching = new Writes();
    Map<Drive, @Nullable Mode> left = new HashMap<>();
    modes.forEach(
        (drive, mode) -> {
          CapKeeper.remember(drive);
          left.put(drive, drive.mode());
          Watchdogs.disarm(drive, switching);
          switching.put(
              drive,
              Role.OPERATING_MODE,
              Objects.requireNonNull(drive.table().model().modes().get(mode)));
        });
    writer.write(switching);
    // No source says which registers every family resets, so look.
    reader.refresh(modes.keySet(), RegisterReader::everything);
    Writes after = new Writes();
    modes.forEach(
        (drive, mode) -> {
          if (!drive.goalsSwitchTorqueOn()) {
            CapKeeper.liftOldGoal(drive, left.get(drive), mode, after);
            CapKeeper.restore(drive, mode, after);
            if (!mode.holdsPosition()) {
              after.change(drive, Table.goalOf(mode), 0);
            }
          }
        });
    writer.write(after);
  }

  /**
   * Switches on limp servos whose registers were just read. The goal is made safe before, and again
   * after, since a servo may keep, replace or ignore a goal that it was given while limp.
   */
  void torqueOn(List<Drive> drives) throws IOException {
    Writes clearing = new Writes();
    Writes goals = new Writes();
    List<Drive> crawling = new ArrayList<>();
    for (Drive drive : drives) {
      Mode mode = MotionRules.requireMode(drive);
      MotionRules.checkTorqueOn(drive, mode);
      if (drive.watchdogTripped()) {
        clearing.put(drive, Role.BUS_WATCHDOG, 0);
      }
      goals.put(
          drive,
          Table.goalOf(mode),
          mode.holdsPosition() ? Folding.positionUnderTorque(drive, mode) : 0);
      if (Folding.inDoubt(drive)
          && drive.table().has(Role.SPEED_CAP)
          && !drive.timeBasedProfile()) {
        CapKeeper.remember(drive);
        crawling.add(drive);
        goals.put(drive, Role.SPEED_CAP, CRAWL);
      }
    }
    writer.write(clearing);
    writer.write(goals);
    enable(drives, crawling);
    holdStill(drives);
    Writes caps = new Writes();
    crawling.forEach(drive -> CapKeeper.restore(drive, MotionRules.requireMode(drive), caps));
    writer.write(caps);
  }

  private void enable(List<Drive> drives, List<Drive> crawling) throws IOException {
    Writes preparing = new Writes();
    Writes enabling = new Writes();
    for (Drive drive : drives) {
      CapKeeper.restore(drive, MotionRules.requireMode(drive), preparing);
      if (crawling.contains(drive)) {
        preparing.put(drive, Role.SPEED_CAP, CRAWL);
      }
      watchdogs.arm(drive, preparing);
      enabling.put(drive, Role.TORQUE_ENABLE, 1);
    }
    writer.write(preparing);
    try {
      writeTorque(enabling, drives, true);
    } catch (TendonException e) {
      drives.stream().filter(drive -> !drive.torque()).forEach(Switches::explainShutdown);
      throw e;
    } finally {
      // Should anything fail from here on, the cycle still makes these hold still.
      drives.stream().filter(Drive::torque).forEach(drive -> drive.intent().demandStop());
    }
  }

  private void holdStill(List<Drive> drives) throws IOException {
    reader.refresh(drives, RegisterReader.roles(Role.TORQUE_ENABLE, Role.PRESENT_POSITION));
    Writes goals = new Writes();
    List<Drive> astray = new ArrayList<>();
    for (Drive drive : drives) {
      Mode mode = MotionRules.requireMode(drive);
      long position = drive.get(Role.PRESENT_POSITION);
      if (!drive.torque()) {
        drive.intent().torqueIs(false);
      } else if (!mode.holdsPosition()) {
        goals.put(drive, Table.goalOf(mode), 0);
      } else if (Math.abs(position - Stopper.nearestGoal(drive, mode))
          > drive.table().model().pulsesPerRev() / 1000) {
        astray.add(drive);
      } else {
        goals.put(drive, Role.GOAL_POSITION, Stopper.nearestGoal(drive, mode));
      }
    }
    torqueOff(astray);
    writer.write(goals);
    drives.forEach(drive -> drive.intent().torqueIs(drive.torque()));
    for (Drive drive : drives) {
      if (astray.contains(drive)) {
        throw MotionRules.outOfRange(
            drive,
            "under torque its position reads raw "
                + drive.get(Role.PRESENT_POSITION)
                + ", outside its limits, so torque is off again; widen them with set_limits");
      }
      if (!drive.torque()) {
        explainShutdown(drive);
        throw new TendonException(
            ErrorCode.SERVO_ERROR,
            drive.name() + " did not keep torque on; check its power, then reboot it");
      }
    }
  }

  private static void explainShutdown(Drive drive) {
    List<String> faults = Readings.faults(drive.get(Role.HARDWARE_ERROR_STATUS));
    if (!faults.isEmpty()) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          drive.name()
              + " has shut down on "
              + String.join(", ", faults)
              + "; remove the cause, then reboot it");
    }
  }
}
