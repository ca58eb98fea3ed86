package dev.tendon.simulator;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.simulator.Demand.Loop;
import org.jspecify.annotations.Nullable;

/** Steers the shaft by the goal registers, and counts its position as the servo does. */
final class SimDrive {
  private static final double WATCHDOG_BRAKING_SECONDS = 0.1;

  final Shaft shaft;
  private final ControlTable table;
  private final Blueprint blueprint;
  private long foldedPulses;
  private boolean halted;
  private long now;
  private @Nullable LoadedShaft loaded;

  SimDrive(ControlTable table, long now) {
    this.table = table;
    blueprint = table.blueprint;
    shaft = new Shaft(blueprint.center, now);
    this.now = now;
  }

  void advanceTo(long time) {
    now = time;
    if (loaded == null) {
      shaft.advanceTo(time);
    } else {
      loaded.advanceTo(time);
    }
  }

  /** The true position in pulses. */
  double position() {
    return loaded == null ? shaft.position() : loaded.position();
  }

  double speed() {
    return loaded == null ? shaft.speed() : loaded.speed();
  }

  /** Null while the shaft follows its profile exactly. */
  @Nullable LoadedShaft loaded() {
    return loaded;
  }

  /** Puts the shaft somewhere else, at rest. */
  void place(double pulses) {
    shaft.place(pulses);
    if (loaded != null) {
      loaded.place(pulses);
    }
  }

  void carry(Load load, boolean blocked) {
    if (loaded == null) {
      loaded = new LoadedShaft(shaft, blueprint, now);
    }
    loaded.carry(load, blocked);
  }

  /** The shaft goes on from where the load has left it, at the next {@link #steer}. */
  void unload() {
    if (loaded != null) {
      shaft.startFrom(loaded.position());
      shaft.forgetCommand();
      loaded = null;
      if (halted) {
        halt();
      }
    }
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
    shaft.startFrom(position());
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
    if (loaded == null) {
      plan(mode);
    } else {
      LoadedShaft actual = loaded;
      // Made up: a new goal's profile starts at the shaft, however far that lags the last one.
      shaft.startFrom(actual.position());
      plan(mode);
      shaft.advanceTo(now);
      actual.obey(demand(mode));
    }
  }

  private void plan(Mode mode) {
    if (!table.torqueOn() || starved(mode)) {
      shaft.run(0, 0);
    } else if (halted) {
      return;
    } else if (mode.holdsPosition()) {
      steerToPosition();
    } else if (mode == Mode.VELOCITY) {
      steerToSpeed(direction() * table.get(goal()) * blueprint.velocityUnit);
    } else {
      // With no load, speed simply follows the effort.
      Role limit = mode == Mode.CURRENT ? Role.CURRENT_LIMIT : Role.PWM_LIMIT;
      shaft.run(direction() * table.get(goal()) * blueprint.topSpeed / fullScale(limit), 0);
    }
  }

  private Demand demand(Mode mode) {
    boolean regulated = mode != Mode.CURRENT && mode != Mode.PWM;
    if (!table.torqueOn() || (halted && !regulated)) {
      return Demand.LIMP;
    }
    double cap = torqueCap(mode);
    double duty =
        table.has(Role.GOAL_PWM)
            ? Math.max(-1, Math.min(1, table.get(Role.GOAL_PWM) / fullScale(Role.PWM_LIMIT)))
            : 1;
    if (mode == Mode.PWM) {
      return new Demand(Loop.VOLTAGE, cap, direction() * duty, 0, 0);
    } else if (mode == Mode.CURRENT) {
      double torque = direction() * table.get(Role.GOAL_CURRENT) * blueprint.motor.nmPerUnit();
      return new Demand(Loop.TORQUE, cap, Math.abs(duty), torque, 0);
    } else if (mode == Mode.VELOCITY || halted) {
      return new Demand(Loop.SPEED, cap, Math.abs(duty), 0, 0);
    }
    // Where the speed cap is the goal velocity, it bounds the shaft and not only the profile.
    long speedCap = Math.abs(table.get(Role.SPEED_CAP));
    double fastest =
        speedCap > 0 && blueprint.cell(Role.SPEED_CAP).is(blueprint.cell(Role.GOAL_VELOCITY))
            ? Math.min(speedCap * blueprint.velocityUnit, fastestMove())
            : fastestMove();
    return new Demand(Loop.POSITION, cap, Math.abs(duty), 0, fastest);
  }

  private double torqueCap(Mode mode) {
    Motor motor = blueprint.motor;
    if (!blueprint.capsCurrentIn(mode) || !table.has(Role.GOAL_CURRENT)) {
      return motor.stallNm();
    }
    long cap = Math.abs(table.get(Role.GOAL_CURRENT));
    long limit = table.getOr(Role.CURRENT_LIMIT, Integer.MAX_VALUE);
    boolean uncapped = cap == 0 && blueprint.has(Feature.ZERO_CURRENT_CAP_IS_LIMIT);
    return Math.min(motor.stallNm(), (uncapped ? limit : Math.min(cap, limit)) * motor.nmPerUnit());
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
        + direction() * (Math.round(position()) - blueprint.center)
        - foldedPulses;
  }

  private long offset() {
    long offset = table.get(Role.HOMING_OFFSET);
    return table.mode() == Mode.POSITION && Math.abs(offset) > blueprint.homingOffsetLimit
        ? 0
        : offset;
  }
}
