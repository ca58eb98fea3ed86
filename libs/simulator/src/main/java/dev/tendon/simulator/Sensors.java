package dev.tendon.simulator;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import java.util.HashMap;
import java.util.Map;

/** Fills in the registers that a servo measures. */
final class Sensors {
  private static final int ROOM_TEMPERATURE_C = 30;

  /** The share of full effort that it takes to turn freely at top speed; made up. */
  static final double FRICTION = 0.05;

  /** How far a shaft may lag its profile before the servo says so; made up. */
  private static final double FOLLOWING_ERROR_DEG = 1;

  private static final int FULL_LOAD = 1000;
  private static final int TICK_PERIOD_MS = 32_768;
  private static final int IN_POSITION = 1;
  private static final int PROFILE_RUNNING = 2;
  private static final int FOLLOWING_ERROR = 8;

  private final ControlTable table;
  private final Blueprint blueprint;
  private final SimDrive drive;
  private final Map<String, Long> pinned = new HashMap<>();
  private final SimRegister threshold;
  private final SimRegister load;
  private final SimRegister pwm;
  private final SimRegister tick;
  private final SimRegister movingStatus;
  private final SimRegister velocityTrajectory;
  private final SimRegister positionTrajectory;

  Sensors(ControlTable table, SimDrive drive) {
    this.table = table;
    this.drive = drive;
    blueprint = table.blueprint;
    threshold = blueprint.cell("moving_threshold");
    load = blueprint.cell("present_load");
    pwm = blueprint.cell("present_pwm");
    tick = blueprint.cell("realtime_tick");
    movingStatus = blueprint.cell("moving_status");
    velocityTrajectory = blueprint.cell("velocity_trajectory");
    positionTrajectory = blueprint.cell("position_trajectory");
  }

  void pin(SimRegister cell, long value) {
    pinned.put(cell.name(), value);
  }

  void unpin(SimRegister cell) {
    pinned.remove(cell.name());
  }

  void measure(long uptimeNanos) {
    Mode mode = table.mode();
    double speed = drive.direction() * drive.speed();
    double shareOfTopSpeed = speed / blueprint.topSpeed;
    long position = drive.presentPosition();
    long velocity = Math.round(speed / blueprint.velocityUnit);
    boolean profiling = mode.holdsPosition() && drive.shaft.inProfile();
    table.set(Role.PRESENT_POSITION, position);
    report(Role.PRESENT_VELOCITY, velocity);
    report(Role.MOVING, profiling || Math.abs(velocity) > table.get(threshold) ? 1 : 0);
    LoadedShaft loaded = drive.loaded();
    long lag = 0;
    long plannedVelocity = velocity;
    if (loaded == null) {
      measureFreeEffort(mode, shareOfTopSpeed);
    } else {
      measureEffort(drive.direction() * loaded.torque(), shareOfTopSpeed);
      if (mode.holdsPosition() && drive.driving()) {
        lag = drive.direction() * Math.round(drive.shaft.position() - loaded.position());
      }
      if (mode.holdsPosition() || mode == Mode.VELOCITY) {
        plannedVelocity =
            Math.round(drive.direction() * drive.shaft.speed() / blueprint.velocityUnit);
      }
    }
    report(positionTrajectory, position + lag);
    report(velocityTrajectory, plannedVelocity);
    report(Role.PRESENT_INPUT_VOLTAGE, Math.round(blueprint.nominalVolts * 10));
    report(Role.PRESENT_TEMPERATURE, ROOM_TEMPERATURE_C);
    report(tick, uptimeNanos / 1_000_000 % TICK_PERIOD_MS);
    if (movingStatus.exists()) {
      boolean arrived = !profiling && position == table.get(Role.GOAL_POSITION);
      boolean lagging = Math.abs(lag) * 360.0 > FOLLOWING_ERROR_DEG * blueprint.pulsesPerRev;
      int flags =
          (profiling ? PROFILE_RUNNING : 0)
              | (arrived ? IN_POSITION : 0)
              | (lagging ? FOLLOWING_ERROR : 0);
      report(movingStatus, mode.holdsPosition() ? (profile() << 4) | flags : 0);
    }
  }

  private void measureFreeEffort(Mode mode, double shareOfTopSpeed) {
    report(
        Role.PRESENT_CURRENT,
        mode == Mode.CURRENT && drive.driving()
            ? table.get(Role.GOAL_CURRENT)
            : Math.round(shareOfTopSpeed * FRICTION * drive.fullScale(Role.CURRENT_LIMIT)));
    report(load, Math.round(shareOfTopSpeed * FRICTION * FULL_LOAD));
    report(pwm, Math.round(shareOfTopSpeed * drive.fullScale(Role.PWM_LIMIT)));
  }

  private void measureEffort(double torque, double shareOfTopSpeed) {
    double shareOfStall = torque / blueprint.motor.stallNm();
    double duty = table.torqueOn() ? Math.max(-1, Math.min(1, shareOfStall + shareOfTopSpeed)) : 0;
    report(Role.PRESENT_CURRENT, Math.round(torque / blueprint.motor.nmPerUnit()));
    report(load, Math.round(shareOfStall * FULL_LOAD));
    report(pwm, Math.round(duty * drive.fullScale(Role.PWM_LIMIT)));
  }

  /** 0 step, 1 rectangular, 2 triangular, 3 trapezoidal. */
  private int profile() {
    if (table.get(Role.SPEED_CAP) == 0) {
      return 0;
    } else if (table.get(Role.ACCELERATION) == 0) {
      return 1;
    }
    return drive.shaft.triangular() ? 2 : 3;
  }

  private void report(Role role, long value) {
    report(blueprint.cell(role), value);
  }

  private void report(SimRegister cell, long value) {
    Long fixed = pinned.get(cell.name());
    table.set(cell, fixed == null ? value : fixed);
  }
}
