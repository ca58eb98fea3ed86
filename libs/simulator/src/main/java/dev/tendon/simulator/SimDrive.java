package dev.tendon.simulator;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;

/** Steers the shaft by the goal registers, and counts its position as the servo does. */
final class SimDrive {
  private static final double WATCHDOG_BRAKING_SECONDS = 0.1;

  final Shaft shaft;
  private final ControlTable table;
  private final Blueprint blueprint;
  private long foldedPulses;
  private boolean halted;

  SimDrive(ControlTable table, long now) {
    this.table = table;
    blueprint = table.blueprint;
    shaft = new Shaft(blueprint.center, now);
  }

  /** 1, or -1 in reverse drive mode. */
  int direction() {
    return table.driveMode(ControlTable.DRIVE_REVERSE) ? -1 : 1;
  }

  long presentPosition() {
    return measured() + offset();
  }

  /** Where the shaft is when the present position reads {@code raw}. */
  long shaftAt(long raw) {
    return blueprint.center + direction() * (raw - offset() + foldedPulses - blueprint.center);
  }

  /** Forgets whole turns. */
  void fold() {
    long fromStart = measured() - (blueprint.center - blueprint.pulsesPerRev / 2);
    foldedPulses += fromStart - Math.floorMod(fromStart, blueprint.pulsesPerRev);
  }

  /** The bus watchdog's stop, which lasts until {@link #resume}. */
  void halt() {
    halted = true;
    boolean gently = blueprint.has(Feature.GOAL_VELOCITY_CAPS_POSITION);
    shaft.run(0, gently ? blueprint.topSpeed / WATCHDOG_BRAKING_SECONDS : 0);
  }

  void resume() {
    halted = false;
  }

  /** The register that holds the goal in the present mode. */
  SimRegister goal() {
    return blueprint.cell(
        switch (table.mode()) {
          case CURRENT -> Role.GOAL_CURRENT;
          case VELOCITY -> Role.GOAL_VELOCITY;
          case PWM -> Role.GOAL_PWM;
          case POSITION, EXTENDED_POSITION, CURRENT_BASED_POSITION -> Role.GOAL_POSITION;
        });
  }

  boolean driving() {
    return table.torqueOn() && !halted;
  }

  void steer() {
    Mode mode = table.mode();
    if (!table.torqueOn() || starved(mode)) {
      shaft.run(0, 0);
    } else if (halted) {
      return;
    } else if (mode.holdsPosition()) {
      steerToPosition();
    } else if (mode == Mode.VELOCITY) {
      steerToSpeed(direction() * table.get(goal()) * blueprint.velocityUnit);
    } else {
      // With no load or inertia simulated, speed simply follows the effort.
      Role limit = mode == Mode.CURRENT ? Role.CURRENT_LIMIT : Role.PWM_LIMIT;
      shaft.run(direction() * table.get(goal()) * blueprint.topSpeed / fullScale(limit), 0);
    }
  }

  /** The factory value of a limit, which stands for full effort. */
  double fullScale(Role limit) {
    SimRegister cell = blueprint.cell(limit);
    return Math.max(1, cell.initial().orElse(cell.max().value()));
  }

  private boolean starved(Mode mode) {
    return table.getOr(Role.GOAL_PWM, 1) == 0
        || (blueprint.capsCurrentIn(mode)
            && !blueprint.has(Feature.ZERO_CURRENT_CAP_IS_LIMIT)
            && table.getOr(Role.GOAL_CURRENT, 1) == 0);
  }

  private void steerToSpeed(double speed) {
    long ramp = table.get(Role.ACCELERATION);
    if (!table.driveMode(ControlTable.DRIVE_TIME_BASED)) {
      shaft.run(speed, ramp * blueprint.accelerationUnit);
    } else {
      shaft.runIn(speed, ramp / 1e3);
    }
  }

  private void steerToPosition() {
    double target = (double) shaftAt(table.get(Role.GOAL_POSITION));
    long cap = Math.abs(table.get(Role.SPEED_CAP));
    long ramp = table.get(Role.ACCELERATION);
    double fastest = fastestMove();
    if (cap == 0 || fastest == 0) {
      shaft.move(target, fastest, 0);
    } else if (table.driveMode(ControlTable.DRIVE_TIME_BASED)) {
      shaft.moveIn(target, cap / 1e3, ramp / 1e3, fastest);
    } else {
      shaft.move(
          target,
          Math.min(cap * blueprint.velocityUnit, fastest),
          ramp * blueprint.accelerationUnit);
    }
  }

  private double fastestMove() {
    if (blueprint.cell(Role.SPEED_CAP).is(blueprint.cell(Role.GOAL_VELOCITY))
        && table.has(Role.VELOCITY_LIMIT)) {
      return table.get(Role.VELOCITY_LIMIT) * blueprint.velocityUnit;
    }
    return blueprint.has(Feature.GOAL_VELOCITY_CAPS_POSITION) && table.has(Role.GOAL_VELOCITY)
        ? Math.abs(table.get(Role.GOAL_VELOCITY)) * blueprint.velocityUnit
        : blueprint.topSpeed;
  }

  private long measured() {
    return blueprint.center
        + direction() * (Math.round(shaft.position()) - blueprint.center)
        - foldedPulses;
  }

  private long offset() {
    long offset = table.get(Role.HOMING_OFFSET);
    return table.mode() == Mode.POSITION && Math.abs(offset) > blueprint.homingOffsetLimit
        ? 0
        : offset;
  }
}
