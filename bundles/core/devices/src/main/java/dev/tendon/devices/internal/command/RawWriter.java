package dev.tendon.devices.internal.command;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.line.RegisterReader;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Span;
import dev.tendon.devices.internal.servo.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Carries out raw writes in the same sequence, and under the same rules, as commands. */
public final class RawWriter {
  private final RegisterReader reader;
  private final RegisterWriter writer;
  private final Refresher refresher;
  private final Switches switches;
  private final MotionGate gate;

  public RawWriter(
      RegisterReader reader,
      RegisterWriter writer,
      Refresher refresher,
      Switches switches,
      MotionGate gate) {
    this.reader = reader;
    this.writer = writer;
    this.refresher = refresher;
    this.switches = switches;
    this.gate = gate;
  }

  /** Values that have passed the rules. */
  public interface Checked {
    /** Returns the servos whose status return level was written, which must be inspected anew. */
    List<Drive> write() throws IOException;
  }

  /** Checks the values as a whole, and writes nothing. */
  public Checked check(Map<Drive, Map<Register, Long>> values, long ticket) throws IOException {
    values.forEach(
        (drive, registers) -> {
          drive.device().requireDrive();
          registers.forEach((register, value) -> RawWriteRules.checkFixed(drive, register, value));
        });
    refresher.torque(values.keySet());
    List<RawWrite> writes = new ArrayList<>();
    for (Map.Entry<Drive, Map<Register, Long>> entry : values.entrySet()) {
      writes.add(Windows.follow(entry.getKey(), entry.getValue(), reader));
    }
    refresher.everything(
        drives(writes, write -> write.switchesOn() || write.valueOf(Role.OPERATING_MODE) != null));
    RawWriteRules rules = new RawWriteRules(reader, gate);
    for (RawWrite write : writes) {
      rules.check(write, ticket);
    }
    return () -> write(writes, ticket);
  }

  private List<Drive> write(List<RawWrite> writes, long ticket) throws IOException {
    List<Drive> on = drives(writes, RawWrite::switchesOn);
    Map<Drive, Mode> modes = new LinkedHashMap<>();
    writes.stream()
        .filter(write -> write.newMode() != null)
        .forEach(write -> modes.put(write.drive(), Objects.requireNonNull(write.newMode())));
    switches.torqueOff(drives(writes, write -> write.sets(Role.TORQUE_ENABLE, 0)));
    switches.setModes(modes);
    Writes eeprom = new Writes();
    writes.forEach(
        write ->
            plainValues(write)
                .forEach(
                    (register, value) -> {
                      if (register.eeprom()) {
                        eeprom.put(write.drive(), register, value);
                      }
                    }));
    List<Drive> timeBased = drives(writes, write -> write.drive().timeBasedProfile());
    writer.write(eeprom);
    drives(writes, write -> write.drive().timeBasedProfile() != timeBased.contains(write.drive()))
        .forEach(CapKeeper::forgetProfile);
    switches.torqueOn(on);
    writeRam(writes, ticket);
    Writes levels = new Writes();
    List<Drive> relevelled =
        drives(writes, write -> write.valueOf(Role.STATUS_RETURN_LEVEL) != null);
    writes.stream()
        .filter(write -> relevelled.contains(write.drive()))
        .forEach(
            write ->
                levels.put(
                    write.drive(),
                    Role.STATUS_RETURN_LEVEL,
                    Objects.requireNonNull(write.valueOf(Role.STATUS_RETURN_LEVEL))));
    // No source says whether this write is answered at the old level or the new. A group write
    // never is.
    writer.send(levels);
    return relevelled;
  }

  private void writeRam(List<RawWrite> writes, long ticket) throws IOException {
    Writes before = new Writes();
    Writes ram = new Writes();
    Map<Drive, Long> goals = new HashMap<>();
    for (RawWrite write : writes) {
      Drive drive = write.drive();
      plainValues(write)
          .forEach(
              (register, value) -> {
                if (!register.eeprom()) {
                  ram.put(drive, register, value);
                }
              });
      Mode mode = drive.mode();
      Long goal = mode == null ? null : write.valueOf(Table.goalOf(mode));
      if (goal != null || write.valueOf(Role.ACCELERATION) != null) {
        Stopper.restoreRamp(drive, before);
      }
      if (mode != null && goal != null) {
        goals.put(drive, goal);
        ram.sendLast(drive, drive.table().get(Table.goalOf(mode)));
        addCap(write, mode, before, ram);
      }
    }
    ram.guardWith(
        drive -> {
          Long goal = goals.get(drive);
          if (goal != null) {
            gate.admit(ticket, Table.goalOf(MotionRules.requireMode(drive)), goal);
            drive.intent().goalSent(goal, 0, System.nanoTime());
            drive.intent().goalSettled();
          }
        });
    writer.write(before);
    try {
      writer.write(ram);
    } catch (TendonException e) {
      // The old motion has lost its time limit, and the new one is in doubt.
      goals.keySet().forEach(drive -> drive.intent().demandStop());
      throw e;
    }
    writes.forEach(
        write ->
            write
                .reached()
                .forEach(
                    (register, value) -> CapKeeper.noteWritten(write.drive(), register, value)));
    refresher.everything(drives(writes, write -> !write.sent().equals(write.reached())));
  }

  private static void addCap(RawWrite write, Mode mode, Writes before, Writes withGoal) {
    Drive drive = write.drive();
    if (!mode.holdsPosition() || !drive.table().has(Role.SPEED_CAP)) {
      return;
    }
    Long cap = write.valueOf(Role.SPEED_CAP);
    if (cap == null) {
      long kept = CapKeeper.speedCap(drive, 0);
      if (kept != 0 || drive.get(Role.SPEED_CAP) != 0) {
        (write.sent().equals(write.reached()) ? withGoal : before).put(drive, Role.SPEED_CAP, kept);
      }
    } else if (!write.sent().equals(write.reached())
        && Span.joining(write.sent().keySet(), Writes.LONGEST_RUN).size() > 1) {
      // The window might carry the goal ahead of its cap, in another packet.
      before.put(drive, Role.SPEED_CAP, cap);
    }
  }

  /**
   * What goes out as it is: as the user addressed it, unless that would carry along a register that
   * needs care.
   */
  private static Map<Register, Long> plainValues(RawWrite write) {
    Table table = write.drive().table();
    Map<Register, Long> plain = new LinkedHashMap<>(write.reached());
    boolean needsCare =
        plain
            .keySet()
            .removeIf(
                register ->
                    Stream.of(
                            Role.TORQUE_ENABLE,
                            Role.OPERATING_MODE,
                            Role.STATUS_RETURN_LEVEL,
                            Role.ID,
                            Role.BAUD_RATE)
                        .anyMatch(role -> table.is(register, role)));
    return needsCare ? plain : write.sent();
  }

  private static List<Drive> drives(List<RawWrite> writes, Predicate<RawWrite> wanted) {
    return writes.stream().filter(wanted).map(RawWrite::drive).toList();
  }
}
