package dev.tendon.simulator;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;

/** What one servo does with writes, time, faults and power. The bus's lock guards it. */
final class Firmware {
  private static final long WATCHDOG_STEP_NANOS = 20_000_000;
  private static final int STARTUP_TORQUE_ON = 1;
  private static final int STARTUP_RESTORE_RAM = 2;

  final ControlTable table;
  final SimDrive drive;
  final Sensors sensors;
  final TableBackup backup;
  private final Blueprint blueprint;
  private final SimServo servo;
  private final SimBus bus;
  private final PendingWrite pending;
  private long now;
  private long started;
  private long lastPacket;
  private long reportedPlans;
  private boolean powered = true;
  private boolean shutDown;

  Firmware(SimBus bus, SimServo servo, Blueprint blueprint, int version) {
    this.bus = bus;
    this.servo = servo;
    this.blueprint = blueprint;
    now = bus.now();
    started = now;
    lastPacket = now;
    table = new ControlTable(blueprint, version);
    drive = new SimDrive(table, now);
    sensors = new Sensors(table, drive);
    backup = new TableBackup(table);
    pending = new PendingWrite(table);
  }

  /** Brings the servo up to the given time. Everything else here acts at that time. */
  void advanceTo(long time) {
    if (time - now < 0) {
      return;
    }
    long timeout = table.watchdogTripped() ? 0 : table.get(Role.BUS_WATCHDOG) * WATCHDOG_STEP_NANOS;
    if (timeout > 0 && table.torqueOn() && time - lastPacket > timeout) {
      now += Math.max(0, lastPacket + timeout - now);
      drive.advanceTo(now);
      table.set(Role.BUS_WATCHDOG, ControlTable.WATCHDOG_TRIPPED);
      drive.halt();
      steer();
    }
    now = time;
    drive.advanceTo(time);
  }

  boolean running() {
    return powered && now - started >= 0;
  }

  void feedWatchdog() {
    lastPacket = now;
  }

  void measure() {
    sensors.measure(Math.max(0, now - started));
  }

  /** Copies a span of the table to the start of {@code into}, and returns the error number. */
  int read(int address, int length, byte[] into) {
    if (address + length > blueprint.size) {
      return Status.ACCESS;
    }
    measure();
    boolean defined = false;
    for (int i = 0; i < length; i++) {
      defined |= blueprint.at(address + i).exists();
      int source = table.resolve(address + i);
      SimRegister cell = blueprint.at(source);
      into[i] = cell.exists() ? table.bytes[source] : 0;
      if (bus.observed() && cell.exists() && cell.address() == source) {
        bus.listeners.read(servo, now, cell.name(), table.get(cell));
      }
    }
    return defined ? Status.OK : Status.ACCESS;
  }

  /** The error number that a write would earn. */
  int check(int address, byte[] data, int offset, int length, boolean ramOnly) {
    return pending.load(address, data, offset, length, ramOnly);
  }

  /** Applies all of a write or none of it, and returns the error number. */
  int write(int address, byte[] data, int offset, int length, boolean ramOnly) {
    int error = check(address, data, offset, length, ramOnly);
    if (error != Status.OK) {
      bus.listeners.refused(servo, now, address, error);
      return error;
    }
    for (int i = 0; i < pending.count(); i++) {
      bus.listeners.written(servo, now, pending.cell(i).name(), pending.value(i));
      store(pending.cell(i), pending.value(i));
    }
    steer();
    return Status.OK;
  }

  /** Sets a register with all the effects of a write, and none of the checks. */
  void store(SimRegister cell, long value) {
    if (cell.is(blueprint.cell(Role.TORQUE_ENABLE))) {
      switchTorque(value != 0);
      return;
    }
    boolean changed = table.get(cell) != value;
    table.set(cell, value);
    if (blueprint.isGoal(cell)) {
      if (cell.is(drive.goal())) {
        drive.resume();
      }
      if (table.driveMode(ControlTable.DRIVE_TORQUE_ON_BY_GOAL)) {
        switchTorque(true);
      }
    } else if (changed && cell.eeprom()) {
      if (cell.is(blueprint.cell(Role.OPERATING_MODE))) {
        enterMode();
      }
      table.openPort(cell);
      bus.roster.invalidate();
      checkHealth();
    }
  }

  /** Follows the registers after they have changed. */
  void steer() {
    drive.steer();
    if (reportedPlans != drive.shaft.plans()) {
      reportedPlans = drive.shaft.plans();
      bus.listeners.steered(
          servo, now, drive.shaft.position(), drive.shaft.destination(), drive.shaft.cruiseSpeed());
    }
  }

  void checkHealth() {
    measure();
    if (table.get(Role.PRESENT_TEMPERATURE) > table.getOr(Role.TEMPERATURE_LIMIT, Long.MAX_VALUE)) {
      raise(HardwareFault.OVERHEATING.mask());
    }
    long voltage = table.get(Role.PRESENT_INPUT_VOLTAGE);
    SimRegister highest = blueprint.cell("max_voltage_limit");
    if (table.has(Role.PRESENT_INPUT_VOLTAGE)
        && highest.exists()
        && (voltage > table.get(highest)
            || voltage < table.get(blueprint.cell("min_voltage_limit")))) {
      raise(HardwareFault.VOLTAGE.mask());
    }
  }

  void raise(long faults) {
    table.set(Role.HARDWARE_ERROR_STATUS, table.get(Role.HARDWARE_ERROR_STATUS) | faults);
    if ((table.get(blueprint.cell("shutdown")) & faults) != 0) {
      shutDown = true;
      switchTorque(false);
      steer();
    }
  }

  void powerOff() {
    powered = false;
    switchTorque(false);
    steer();
  }

  /** Loses RAM and the turn count, and hears nothing for {@code bootNanos}. */
  void restart(long bootNanos) {
    powerOff();
    powered = true;
    shutDown = false;
    started = now + bootNanos;
    table.reset(cell -> !cell.eeprom());
    blueprint.cells.stream()
        .map(blueprint::portModeOf)
        .filter(SimRegister::exists)
        .forEach(table::openPort);
    drive.fold();
    long startup = table.get(blueprint.cell("startup_configuration"));
    backup.restarted((startup & STARTUP_RESTORE_RAM) != 0);
    checkHealth();
    if ((startup & STARTUP_TORQUE_ON) != 0) {
      table.set(Role.GOAL_POSITION, drive.presentPosition());
      switchTorque(true);
    }
    bus.roster.invalidate();
    bus.listeners.restarted(servo, now);
    steer();
  }

  private void switchTorque(boolean on) {
    if (on && !table.torqueOn() && !shutDown && powered) {
      table.set(Role.TORQUE_ENABLE, 1);
      lastPacket = now;
      if (table.mode() == Mode.POSITION) {
        drive.fold();
      }
      if (!table.watchdogTripped()) {
        drive.resume();
      }
    } else if (!on) {
      table.set(Role.TORQUE_ENABLE, 0);
    }
  }

  private void enterMode() {
    if (table.mode() == Mode.POSITION) {
      drive.fold();
    }
    if (blueprint.has(Feature.MODE_CHANGE_RESETS_GOALS)) {
      if (table.mode() == Mode.CURRENT_BASED_POSITION) {
        table.reset(blueprint.cell(Role.PWM_LIMIT)::is);
      }
      table.reset(TableBackup::isGain);
      table.set(Role.SPEED_CAP, 0);
      table.set(Role.ACCELERATION, 0);
      table.set(Role.GOAL_PWM, table.get(Role.PWM_LIMIT));
      table.set(Role.GOAL_CURRENT, table.get(Role.CURRENT_LIMIT));
    }
  }
}
