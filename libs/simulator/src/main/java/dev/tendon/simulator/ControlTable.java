package dev.tendon.simulator;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import java.util.function.Predicate;

/** One servo's memory. */
final class ControlTable {
  static final int DRIVE_REVERSE = 1;
  static final int DRIVE_TIME_BASED = 4;
  static final int DRIVE_TORQUE_ON_BY_GOAL = 8;
  static final int WATCHDOG_TRIPPED = -1;
  static final int PORT_OUTPUT = 1;
  private static final int PORT_PULL_UP = 2;

  final Blueprint blueprint;
  final byte[] bytes;

  ControlTable(Blueprint blueprint, int firmware) {
    this.blueprint = blueprint;
    bytes = new byte[blueprint.size];
    reset(cell -> true);
    set(blueprint.cell("model_number"), blueprint.modelNumber);
    set(blueprint.cell("firmware_version"), firmware);
  }

  long get(SimRegister cell) {
    return cell.get(bytes);
  }

  long get(Role role) {
    return get(blueprint.cell(role));
  }

  long getOr(Role role, long absent) {
    return has(role) ? get(role) : absent;
  }

  void set(SimRegister cell, long value) {
    cell.put(bytes, value);
  }

  void set(Role role, long value) {
    set(blueprint.cell(role), value);
  }

  boolean has(Role role) {
    return blueprint.cell(role).exists();
  }

  boolean torqueOn() {
    return get(Role.TORQUE_ENABLE) != 0;
  }

  Mode mode() {
    Mode mode = blueprint.mode(get(Role.OPERATING_MODE));
    return mode == null ? Mode.POSITION : mode;
  }

  boolean driveMode(int bit) {
    return (get(Role.DRIVE_MODE) & bit) != 0;
  }

  boolean watchdogTripped() {
    return (byte) get(Role.BUS_WATCHDOG) == WATCHDOG_TRIPPED;
  }

  /** The address that a byte stands for: its own, unless it is indirect data. */
  int resolve(int address) {
    SimRegister pointer = blueprint.pointerOf(address);
    return pointer.exists() ? (int) get(pointer) : address;
  }

  /** Gives the chosen registers their start-up values, by rising address: limits before goals. */
  void reset(Predicate<SimRegister> chosen) {
    for (SimRegister cell : blueprint.cells) {
      if (chosen.test(cell)) {
        set(cell, cell.initial().orElseGet(() -> unpublishedInitial(cell)));
      }
    }
    for (int address = 0; address < bytes.length; address++) {
      SimRegister pointer = blueprint.pointerOf(address);
      if (pointer.exists() && chosen.test(pointer)) {
        set(pointer, address);
      }
    }
  }

  /** Sets the external ports that this register governs to what they read with nothing attached. */
  void openPort(SimRegister mode) {
    for (SimRegister data : blueprint.cells) {
      if (blueprint.portModeOf(data).is(mode)) {
        set(data, get(mode) == PORT_PULL_UP ? 1 : 0);
      }
    }
  }

  private long unpublishedInitial(SimRegister cell) {
    if (cell.is(blueprint.cell(Role.GOAL_POSITION))) {
      return blueprint.center;
    } else if (cell.is(blueprint.cell(Role.GOAL_CURRENT))) {
      return get(Role.CURRENT_LIMIT);
    } else if (cell.is(blueprint.cell(Role.GOAL_PWM))) {
      return get(Role.PWM_LIMIT);
    } else if (cell.is(blueprint.cell(Role.GOAL_VELOCITY))) {
      return blueprint.has(Feature.GOAL_VELOCITY_CAPS_POSITION) ? get(Role.VELOCITY_LIMIT) : 0;
    } else if (cell.is(blueprint.cell(Role.ACCELERATION_LIMIT))) {
      return cell.max().value();
    }
    return 0;
  }
}
