package dev.tendon.simulator;

import dev.tendon.simulator.Demand.Loop;

/**
 * A shaft that obeys Newton, in pulses, seconds and N·m. Its controller is made up and ideal: it
 * keeps to the profile while the motor is strong enough, and otherwise gives all that it may.
 *
 * <p>Time passes in steps of constant acceleration, counted from the last change of demand. A look
 * between two steps interpolates, so the motion is the same however often anyone looks.
 */
final class LoadedShaft {
  private static final long STEP_NANOS = 500_000;
  private static final double STEP = STEP_NANOS / 1e9;

  /** How much of one gap is stepped through. The rest is skipped, so that the bus is not held. */
  private static final long LONGEST_GAP_NANOS = 300_000_000_000L;

  private static final long SETTLING_NANOS = 10_000_000_000L;
  private static final double GRAVITY = 9.80665;

  /** Made up: a bare motor's mechanical time constant in seconds, which gives its inertia. */
  private static final double SPIN_UP = 0.01;

  /** Made up: the time constant in seconds with which a small error of position fades. */
  private static final double RESPONSE = 0.002;

  /** Made up: the share of its braking torque that the controller counts on. */
  private static final double BRAKING_SHARE = 0.8;

  /** What it counts on when the weight is more than it can brake. */
  private static final double LEAST_BRAKING_SHARE = 0.05;

  /** In pulses, and pulses a second: too little for any register to show. */
  private static final double NEGLIGIBLE = 1e-3;

  private final Shaft profile;
  private final Blueprint blueprint;
  private final double radiansPerPulse;

  private double inertia;
  private double friction;
  private double damping;
  private double weightNm;
  private double hang;
  private double min;
  private double max;

  /** The speed that one N·m adds in a step, with the damping solved exactly. */
  private double compliance;

  private Demand demand = Demand.LIMP;
  private long plans;

  private long stepStart;
  private double startPosition;
  private double startSpeed;
  private double endPosition;
  private double endSpeed;
  private double torque;
  private boolean resting;

  private long now;
  private double position;
  private double speed;

  /** Takes over where the profile is now. */
  LoadedShaft(Shaft profile, Blueprint blueprint, long now) {
    this.profile = profile;
    this.blueprint = blueprint;
    this.now = now;
    radiansPerPulse = 2 * Math.PI / blueprint.pulsesPerRev;
    position = profile.position();
    speed = profile.speed();
  }

  double position() {
    return position;
  }

  double speed() {
    return speed;
  }

  /** The motor's own torque. */
  double torque() {
    return torque;
  }

  /** A blocked shaft has both its stops where it stands. One beyond a stop is put at that stop. */
  void carry(Load load, boolean blocked) {
    Motor motor = blueprint.motor;
    double mass = load.get(Load.Key.MASS_KG, 0);
    double lever = load.get(Load.Key.LEVER_M, 0);
    double topRadians = blueprint.topSpeed * radiansPerPulse;
    double ownInertia = motor.stallNm() * SPIN_UP / topRadians;
    double ownDamping = Sensors.FRICTION * motor.factoryNm() / topRadians;
    inertia =
        (load.get(Load.Key.INERTIA_KG_M2, ownInertia) + mass * lever * lever) * radiansPerPulse;
    damping = load.get(Load.Key.DAMPING_NM_S, ownDamping) * radiansPerPulse;
    friction = load.get(Load.Key.FRICTION_NM, 0);
    weightNm = mass * GRAVITY * lever;
    hang = blueprint.pulsesAt(load.get(Load.Key.HANG_DEG, -90));
    double decay = damping * STEP / inertia;
    compliance = decay < 1e-12 ? STEP / inertia : -StrictMath.expm1(-decay) / damping;
    min = blueprint.pulsesAt(load.minDegrees());
    max = blueprint.pulsesAt(load.maxDegrees());
    position = clamp(position, min, max);
    if (blocked) {
      min = position;
      max = position;
      speed = 0;
    }
    restart();
  }

  /** Follows this demand, and the profile's newest plan, from now on. */
  void obey(Demand next) {
    if (!next.equals(demand) || plans != profile.plans()) {
      demand = next;
      restart();
    }
  }

  /** Puts it somewhere else, at rest. */
  void place(double pulses) {
    position = clamp(pulses, min, max);
    speed = 0;
    restart();
  }

  void advanceTo(long time) {
    if (!resting && time - stepStart > LONGEST_GAP_NANOS + SETTLING_NANOS) {
      skipTo(time - SETTLING_NANOS);
    }
    stepTo(time);
    now = time;
    double t = resting ? 0 : (time - stepStart) / 1e9;
    speed = startSpeed + (endSpeed - startSpeed) * t / STEP;
    position = startPosition + (startSpeed + speed) / 2 * t;
    if (position < min || position > max) {
      position = clamp(position, min, max);
      speed = 0;
    }
    profile.advanceTo(time);
  }

  private void restart() {
    plans = profile.plans();
    stepStart = now;
    startPosition = position;
    startSpeed = speed;
    planStep();
    profile.advanceTo(now);
  }

  private void stepTo(long time) {
    while (!resting && time - stepStart >= STEP_NANOS) {
      stepStart += STEP_NANOS;
      startPosition = clamp(endPosition, min, max);
      startSpeed = startPosition == endPosition ? endSpeed : 0;
      planStep();
    }
  }

  /** What has not settled in the longest gap is taken to go on as it did in the second half. */
  private void skipTo(long time) {
    stepTo(stepStart + LONGEST_GAP_NANOS / 2);
    double halfWay = startPosition;
    stepTo(stepStart + LONGEST_GAP_NANOS / 2);
    if (resting) {
      return;
    }
    double moved = startPosition - halfWay;
    double travel = moved * (time - stepStart) / (LONGEST_GAP_NANOS / 2.0);
    profile.advanceTo(stepStart);
    double planned = profile.position();
    if ((demand.loop() == Loop.POSITION && Math.abs(planned - startPosition) < 1)
        || (demand.loop() == Loop.SPEED && profile.speed() == startSpeed)) {
      profile.advanceTo(time);
      travel = profile.position() - planned;
    } else if (weightNm > 0) {
      // Whole turns leave a weight its energy, and one that only swings makes none.
      int turn = blueprint.pulsesPerRev;
      travel = Math.abs(moved) < turn ? 0 : Math.rint(travel / turn) * turn;
    } else if (demand.loop() == Loop.POSITION) {
      double left = profile.destination() - startPosition;
      travel = clamp(travel, Math.min(0, left), Math.max(0, left));
    }
    stepStart = time;
    startPosition = clamp(startPosition + travel, min, max);
    planStep();
  }

  private void planStep() {
    profile.advanceTo(stepStart + STEP_NANOS);
    double midway = startPosition + startSpeed * STEP / 2;
    double gravity =
        weightNm == 0 ? 0 : -weightNm * StrictMath.sin((midway - hang) * radiansPerPulse);
    // The speed at the end of the step, were there no motor and no dry friction.
    double coasting = startSpeed + compliance * (gravity - damping * startSpeed);
    boolean regulated = demand.loop() == Loop.POSITION || demand.loop() == Loop.SPEED;
    double aim = demand.loop() == Loop.POSITION ? speedToFollow(midway, gravity) : profile.speed();
    double wanted = regulated ? torqueFor(aim, coasting) : demand.torqueNm();
    double lowestDuty = demand.loop() == Loop.VOLTAGE ? demand.duty() : -demand.duty();
    torque = clamp(wanted, torqueAt(lowestDuty, coasting), torqueAt(demand.duty(), coasting));
    torque = clamp(torque, -demand.capNm(), demand.capNm());
    boolean reached = regulated && torque == wanted;
    endSpeed =
        heldByStops(reached ? aim : shrink(coasting + compliance * torque, compliance * friction));
    endPosition = startPosition + (startSpeed + endSpeed) / 2 * STEP;
    resting =
        !(regulated && profile.inProfile())
            && Math.abs(startSpeed) < NEGLIGIBLE
            && Math.abs(endSpeed) < NEGLIGIBLE
            && Math.abs(endSpeed - startSpeed) < NEGLIGIBLE * STEP;
    if (resting) {
      startSpeed = 0;
      endSpeed = 0;
    }
  }

  /** The speed that leads on to the profile, and from which it can still stop at the goal. */
  private double speedToFollow(double midway, double gravity) {
    double toGoal = profile.destination() - midway;
    if (!profile.inProfile() && Math.abs(toGoal) < NEGLIGIBLE) {
      return 0;
    } else if (Math.abs(toGoal) <= 0.5 && heldByStops(toGoal) == 0) {
      // It reads its goal, and so does not push for the rest of the pulse.
      return 0;
    }
    double error = profile.position() - (midway + profile.speed() * STEP / 2);
    double fastest = Math.max(demand.fastest(), Math.abs(profile.speed()));
    double aim = clamp(profile.speed() + approach(error, gravity), -fastest, fastest);
    double stoppable = approach(toGoal, gravity);
    return toGoal < 0 ? Math.max(aim, stoppable) : Math.min(aim, stoppable);
  }

  /** The speed at which to close a distance: as fast as braking allows, and gently at the end. */
  private double approach(double distance, double gravity) {
    double strength = Math.min(demand.capNm(), demand.duty() * blueprint.motor.stallNm());
    double spare = strength + friction - Math.signum(distance) * gravity;
    double braking = Math.max(BRAKING_SHARE * spare, LEAST_BRAKING_SHARE * strength) / inertia;
    double knee = braking * RESPONSE;
    return Math.copySign(
        Math.sqrt(knee * knee + 2 * braking * Math.abs(distance)) - knee, distance);
  }

  private double torqueFor(double aim, double coasting) {
    double needed = (aim - coasting) / compliance;
    if (aim == 0) {
      return shrink(needed, friction);
    }
    return heldByStops(aim) == 0
        ? Math.copySign(Double.POSITIVE_INFINITY, aim)
        : needed + Math.copySign(friction, aim);
  }

  /** The torque at this share of the supply. It is taken at the step's end, which is stable. */
  private double torqueAt(double duty, double coasting) {
    double stall = blueprint.motor.stallNm();
    double reached =
        shrink(coasting + compliance * stall * duty, compliance * friction)
            / (1 + compliance * stall / blueprint.topSpeed);
    return stall * (duty - heldByStops(reached) / blueprint.topSpeed);
  }

  /** 0 for a speed into a stop that the shaft stands at. */
  private double heldByStops(double free) {
    return (free > 0 ? startPosition >= max : startPosition <= min) ? 0 : free;
  }

  private static double shrink(double value, double by) {
    return value - clamp(value, -by, by);
  }

  private static double clamp(double value, double low, double high) {
    return Math.max(low, Math.min(high, value));
  }
}
