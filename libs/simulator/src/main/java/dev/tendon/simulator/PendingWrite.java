package dev.tendon.simulator;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;

/** A write split into registers and checked as a whole, before any of it takes effect. */
final class PendingWrite {
  private static final long LONGEST_PROFILE_MS = 32_737;

  private final ControlTable table;
  private final Blueprint blueprint;
  private final byte[] incoming;

  /** By register address, a bit for each of its bytes that the write covers. */
  private final int[] covered;

  private final SimRegister[] cells;
  private int count;

  PendingWrite(ControlTable table) {
    this.table = table;
    blueprint = table.blueprint;
    incoming = new byte[blueprint.size];
    covered = new int[blueprint.size];
    cells = new SimRegister[blueprint.cells.size()];
  }

  /** Takes a new write, and returns the error number that it earns. */
  int load(int address, byte[] data, int offset, int length, boolean ramOnly) {
    while (count > 0) {
      covered[cells[--count].address()] = 0;
    }
    for (int i = 0; i < length; i++) {
      int target = table.resolve(address + i);
      SimRegister cell = blueprint.at(target);
      if (!accessible(cell, ramOnly)) {
        return Status.ACCESS;
      }
      if (covered[cell.address()] == 0) {
        cells[count++] = cell;
      }
      covered[cell.address()] |= 1 << (target - cell.address());
      incoming[target] = data[offset + i];
    }
    for (int i = 0; i < count; i++) {
      if (Integer.bitCount(covered[cells[i].address()]) != cells[i].size()) {
        return Status.LENGTH;
      }
    }
    for (int i = 0; i < count; i++) {
      int error = check(cells[i], value(i));
      if (error != Status.OK) {
        return error;
      }
    }
    return count == 0 ? Status.LENGTH : Status.OK;
  }

  int count() {
    return count;
  }

  SimRegister cell(int index) {
    return cells[index];
  }

  long value(int index) {
    return cells[index].get(incoming);
  }

  private boolean accessible(SimRegister cell, boolean ramOnly) {
    if (!cell.writable() || (cell.eeprom() && (ramOnly || table.torqueOn()))) {
      return false;
    }
    SimRegister portMode = blueprint.portModeOf(cell);
    return !portMode.exists() || table.get(portMode) == ControlTable.PORT_OUTPUT;
  }

  private int check(SimRegister cell, long value) {
    if (table.watchdogTripped()
        && (blueprint.isGoal(cell) || (is(cell, Role.BUS_WATCHDOG) && value != 0))) {
      return Status.RANGE;
    }
    if (is(cell, Role.GOAL_POSITION) && table.mode() != Mode.POSITION) {
      return inRange(Math.abs(value) <= blueprint.extendedPositionLimit);
    }
    if (table.driveMode(ControlTable.DRIVE_TIME_BASED)
        && (is(cell, Role.SPEED_CAP) || is(cell, Role.ACCELERATION))) {
      return inRange(value >= 0 && value <= LONGEST_PROFILE_MS);
    }
    if (value < cell.min().value()
        || value > cell.max().value()
        || (is(cell, Role.OPERATING_MODE) && blueprint.mode(value) == null)
        || (is(cell, Role.BAUD_RATE) && value >= blueprint.baudRates.size())) {
      return Status.RANGE;
    }
    return value < limit(cell.min()) || value > limit(cell.max()) ? Status.LIMIT : Status.OK;
  }

  private long limit(Register.Bound bound) {
    String register = bound.register();
    if (register == null) {
      return bound.value();
    }
    long value = table.get(blueprint.cell(register));
    return bound.negated() ? -value : value;
  }

  private boolean is(SimRegister cell, Role role) {
    return cell.is(blueprint.cell(role));
  }

  private static int inRange(boolean within) {
    return within ? Status.OK : Status.RANGE;
  }
}
