package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Safety;
import dev.tendon.devices.internal.control.JointClaim;
import dev.tendon.devices.internal.joint.JointView;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Alarms;
import dev.tendon.devices.internal.servo.CommandedState;
import dev.tendon.devices.internal.servo.RegisterMap;
import java.util.List;

/**
 * The one place that every goal passes: a client's on its way out, and every goal in force in every
 * cycle. It makes no garbage unless it refuses or stops something.
 */
public final class Limiter {
  /** From {@link #apply}, when nothing is to be written. */
  static final long NO_GOAL = Long.MIN_VALUE;

  // A measured speed jitters about the true one.
  private static final double OVERSPEED = 1.05;
  // Rounding must not slow a motion that was planned at exactly the limit.
  private static final double STEP_MARGIN = 1.01;

  private static final String CARRIED_PAST_LIMIT = "its ramp is carrying it past its limit in ";

  private final Interlock interlock;

  public Limiter(Interlock interlock) {
    this.interlock = interlock;
  }

  /**
   * Throws unless a client's goal may go out in this mode. Zero speed, current or PWM is no motion,
   * and always may.
   *
   * @param jointPosition the goal if it was given in the joint's units, else NaN
   * @return the raw goal, by the turn that the joint is in now
   */
  @Enforces({Rule.OUT_OF_RANGE_IS_REFUSED, Rule.STOP_LATCHES})
  long admit(Actuator actuator, Permit permit, Mode mode, long raw, double jointPosition) {
    if (!mode.holdsPosition() && raw == 0) {
      return 0;
    }
    interlock.admit(permit, RegisterMap.goalOf(mode));
    requireNoController(actuator);
    requireStopHeard(actuator);
    Transmission transmission = ReadyCheck.require(actuator, mode);
    TwinCheck.require(actuator, mode);
    long goal = Double.isNaN(jointPosition) ? raw : transmission.positionRaw(jointPosition);
    GoalLimits.checkGoal(actuator, transmission, mode, goal);
    return goal;
  }

  /** Throws unless a motion or controller may take this joint for goals of that role. */
  public void admitClaim(Actuator actuator, Permit permit, Role goalRole) {
    actuator.device().requireActuator();
    interlock.admit(permit, goalRole);
    actuator.requireReadable();
    Mode resumed = actuator.resumedMode(goalRole);
    Mode mode = resumed != null ? resumed : GoalLimits.requireMode(actuator);
    GoalLimits.requireGoalRole(actuator, mode, goalRole);
    requireNoController(actuator);
    ReadyCheck.require(actuator, mode);
    TwinCheck.require(actuator, mode);
    if (!actuator.torque()) {
      throw GoalLimits.torqueOff(actuator);
    }
  }

  /** Throws unless motion has been allowed ever since the permit was issued. */
  public void admitMotion(Permit permit, Role goalRole) {
    interlock.admit(permit, goalRole);
  }

  /** For a raw goal, which does not wait for a cycle. */
  void requireFresh(Permit permit) {
    interlock.requireFresh(permit, 0);
  }

  // A goal would replace the stop, and may be lost as that was.
  private static void requireStopHeard(Actuator actuator) {
    if (actuator.commanded().stopDue() && actuator.device().misses() > 0) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          actuator.name() + " has not confirmed its last stop; check its power and cable");
    }
  }

  private static void requireNoController(Actuator actuator) {
    JointClaim claim = actuator.commanded().claim();
    if (claim != null && !claim.planned() && claim.owner().endedBy() == null) {
      throw new TendonException(
          ErrorCode.BUSY,
          actuator.name()
              + " belongs to the controller "
              + claim.owner().name()
              + "; end that with stop_controller first");
    }
  }

  /**
   * Passes a joint's goal for this cycle.
   *
   * @return the raw goal to write, or {@link #NO_GOAL}
   */
  long apply(Actuator actuator, long now) {
    if (!watch(actuator, now)) {
      return NO_GOAL;
    }
    JointClaim claim = actuator.commanded().claim();
    if (claim != null) {
      return limitClaim(actuator, claim);
    }
    boolean resend =
        actuator.commanded().underWay()
            && !actuator.isWheel()
            && actuator.moving()
            && actuator.device().misses() == 0
            && CapKeeper.profileIsStale(actuator);
    return resend ? actuator.commanded().goal() : NO_GOAL;
  }

  /**
   * Holds the goal in force against the time, the latch, its owner and the limits as they are now,
   * and stops the joint if it fails.
   *
   * @return whether the joint is still driven
   */
  public boolean watch(Actuator actuator, long now) {
    CommandedState commanded = actuator.commanded();
    if (commanded.claim() != null) {
      commanded.cancelTimeout();
    } else if (commanded.timedOut(now)) {
      actuator.stop(StopCause.TIMEOUT, "no motion command came within its timeout_ms");
    }
    if (!commanded.driven()
        || stopIfBarred(actuator)
        || stopIfOwnerless(actuator)
        || stopIfNotReady(actuator)
        || TwinCheck.stopIfTwinFails(actuator)) {
      return false;
    }
    if (commanded.claim() == null) {
      if (hasArrived(actuator, now)) {
        commanded.arrived();
      } else if (actuator.isWheel()) {
        limitWheel(actuator);
      } else {
        limitMove(actuator);
      }
    }
    return commanded.driven();
  }

  @Enforces(Rule.STOP_LATCHES)
  private boolean stopIfBarred(Actuator actuator) {
    Safety.State state = interlock.state();
    if (state.stopped()) {
      actuator.stop(StopCause.STOP, String.valueOf(state.reason()));
      actuator.commanded().stopWasRequested();
    } else if (state.awaitingHeartbeat()) {
      actuator.stop(StopCause.HEARTBEAT, "a heartbeat is now configured, and none has come");
      actuator.commanded().stopWasRequested();
    }
    return !state.allowsMotion();
  }

  /** A plain position goal is left to finish. */
  @Enforces(Rule.WHAT_HAS_LOST_ITS_OWNER_STOPS)
  private static boolean stopIfOwnerless(Actuator actuator) {
    CommandedState commanded = actuator.commanded();
    JointClaim claim = commanded.claim();
    Owner owner = claim != null ? claim.owner() : actuator.isWheel() ? commanded.owner() : null;
    TendonException end = owner == null ? null : owner.endedBy();
    if (end != null && (claim == null || commanded.release(claim))) {
      actuator.stopUnclaimed(StopCause.OWNER_ENDED, end.getMessage(), true);
    }
    return end != null;
  }

  private static boolean stopIfNotReady(Actuator actuator) {
    String why =
        actuator.alarms().isRaised(Alarms.Kind.NOT_READY) ? ReadyCheck.whyNot(actuator) : null;
    if (why != null) {
      actuator.stop(StopCause.NOT_READY, why);
    }
    return why != null;
  }

  private static boolean hasArrived(Actuator actuator, long now) {
    CommandedState commanded = actuator.commanded();
    if (actuator.moving() || now - actuator.readAtNanos() >= commanded.goalAge(now)) {
      return false;
    }
    return actuator.isWheel()
        ? commanded.goal() == 0 && !commanded.goalUnconfirmed()
        : Math.abs(commanded.goal() - actuator.get(Role.PRESENT_POSITION))
            <= actuator.positionTolerance();
  }

  @Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
  private static void limitWheel(Actuator actuator) {
    Transmission transmission = actuator.transmission();
    long goal = actuator.commanded().goal();
    boolean followsSpeed = actuator.mode() == Mode.VELOCITY;
    // On a slow ramp a wheel runs on long after its goal has changed.
    long coasting = followsSpeed && actuator.moving() ? actuator.get(Role.PRESENT_VELOCITY) : 0;
    if (GoalLimits.pushesPastLimit(actuator, transmission, goal)
        || GoalLimits.pushesPastLimit(actuator, transmission, coasting)) {
      actuator.stop(StopCause.LIMIT, "it has reached its limit in " + transmission.limitsSource());
    } else if (wheelIsTooFast(actuator, goal)) {
      actuator.stop(StopCause.LIMIT, "it is faster than its " + transmission.speedLimitText());
    }
  }

  private static boolean wheelPassesLimit(Actuator actuator) {
    long goal = actuator.commanded().goal();
    return GoalLimits.pushesPastLimit(actuator, actuator.transmission(), goal)
        || wheelIsTooFast(actuator, goal);
  }

  private static boolean wheelIsTooFast(Actuator actuator, long goal) {
    return actuator.mode() == Mode.VELOCITY
        ? Math.abs(goal) > actuator.transmission().speedLimit()
        : pushesPastSpeedLimit(actuator, goal);
  }

  /** For the modes that set an effort, in which nothing in the servo limits the speed. */
  private static boolean pushesPastSpeedLimit(Actuator actuator, long goal) {
    return Long.signum(goal) * (double) actuator.get(Role.PRESENT_VELOCITY)
        > OVERSPEED * actuator.transmission().speedLimit();
  }

  @Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
  private static void limitMove(Actuator actuator) {
    Transmission transmission = actuator.transmission();
    long goal = actuator.commanded().goal();
    if (goal < transmission.lowestPosition() || goal > transmission.highestPosition()) {
      actuator.stop(
          StopCause.LIMIT, "its goal is outside its limits in " + transmission.limitsSource());
    } else if (rampCarriesPastLimit(actuator)) {
      actuator.stop(StopCause.LIMIT, CARRIED_PAST_LIMIT + actuator.transmission().limitsSource());
    } else if (transmission.limitsSpeed() && !actuator.registers().has(Role.SPEED_CAP)) {
      actuator.stop(
          StopCause.LIMIT,
          "it has no speed cap with which to keep its " + transmission.speedLimitText());
    }
  }

  /** On a slow ramp a joint runs on long after its goal has changed. */
  private static boolean rampCarriesPastLimit(Actuator actuator) {
    long velocity = actuator.get(Role.PRESENT_VELOCITY);
    long position = actuator.get(Role.PRESENT_POSITION);
    long tolerance = actuator.positionTolerance();
    return Braking.hasRamp(actuator)
        && actuator.moving()
        && (velocity > 0
            ? position - tolerance > actuator.transmission().highestPosition()
            : velocity < 0 && position + tolerance < actuator.transmission().lowestPosition());
  }

  private static long limitClaim(Actuator actuator, JointClaim claim) {
    if (!actuator.torque()
        || (actuator.goalRole() != claim.goalRole()
            && actuator.resumedMode(claim.goalRole()) == null)) {
      // It was switched off just as it was claimed.
      actuator.commanded().endClaim(ErrorCode.TORQUE_OFF, "its torque went off");
      return NO_GOAL;
    }
    if (!claim.followSettings()) {
      actuator.stop(
          StopCause.SETTINGS_CHANGED, "its name, zero, direction or gear changed on the way");
      return NO_GOAL;
    }
    if (!actuator.commanded().stopping() && rampCarriesPastLimit(actuator)) {
      if (actuator.isWheel()) {
        // Its controller keeps it, and goes on once it stands.
        actuator.demandStop();
      } else {
        actuator.stop(StopCause.LIMIT, CARRIED_PAST_LIMIT + actuator.transmission().limitsSource());
      }
    }
    if (claim.waits()) {
      return NO_GOAL;
    }
    if (!claim.hasProposal()) {
      // Its controller waits for another of its joints, but a wheel turns on meanwhile.
      return actuator.isWheel() && wheelPassesLimit(actuator) ? 0 : NO_GOAL;
    }
    double proposed = claim.takeProposal();
    double allowed =
        claim.isShadow()
            ? proposed
            : claim.quantity() == Quantity.POSITION
                ? withinRange(claim, proposed)
                : withinWheelLimits(actuator, claim, proposed);
    if (claim.planned() && Math.abs(allowed - proposed) > claim.siTravel(0.001)) {
      actuator.stop(StopCause.LIMIT, "its path leaves its limits, which have changed");
      return NO_GOAL;
    }
    double goal = claim.quantity() == Quantity.POSITION ? withinStep(claim, allowed) : allowed;
    if (claim.quantity() == Quantity.POSITION) {
      claim.moveAnchor(withinRange(claim, goal));
    }
    if (claim.limited(goal, goal == allowed, goal != proposed) && !claim.planned()) {
      actuator
          .device()
          .tell(
              "controller_saturated",
              "is held to its limits, which the controller "
                  + claim.owner().name()
                  + " would pass");
    }
    long raw = JointView.toRaw(actuator, claim.quantity(), goal);
    if (claim.quantity() == Quantity.POSITION) {
      raw = actuator.acceptedGoal(GoalLimits.requireMode(actuator), raw);
    }
    return raw != actuator.get(actuator.goalRole()) || raw != actuator.commanded().goal()
        ? raw
        : NO_GOAL;
  }

  /** A joint that starts outside its limits may come back in, and go no further out. */
  @Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
  private static double withinRange(JointClaim claim, double goal) {
    Joint joint = claim.joint();
    return clamp(
        goal,
        Math.min(joint.minPosition(), claim.anchor()),
        Math.max(joint.maxPosition(), claim.anchor()));
  }

  /** No goal is further from the last than the joint may go in the time between them. */
  @Enforces(Rule.OLD_COMMANDS_NEVER_RUN)
  private static double withinStep(JointClaim claim, double goal) {
    double step = STEP_MARGIN * claim.joint().maxVelocity() * claim.stepSeconds();
    // A goal that new limits have left outside comes back at once. The joint has yet to get there.
    double from = withinRange(claim, claim.goal());
    return clamp(goal, from - step, from + step);
  }

  @Enforces(Rule.OUT_OF_RANGE_IS_REFUSED)
  private static double withinWheelLimits(Actuator actuator, JointClaim claim, double goal) {
    Transmission transmission = actuator.transmission();
    long direction = transmission.directed(goal, 1);
    if (GoalLimits.pushesPastLimit(actuator, transmission, direction)) {
      return 0;
    }
    double most =
        claim.quantity() == Quantity.VELOCITY
            ? claim.joint().maxVelocity()
            : pushesPastSpeedLimit(actuator, direction) ? 0 : mostCurrent(actuator);
    return clamp(goal, -most, most);
  }

  private static double mostCurrent(Actuator actuator) {
    double most = actuator.transmission().amperes(actuator.limit(Role.CURRENT_LIMIT));
    List<Actuator> twins = actuator.twins().others();
    for (int i = 0; i < twins.size(); i++) {
      most =
          Math.min(
              most, twins.get(i).transmission().amperes(twins.get(i).limit(Role.CURRENT_LIMIT)));
    }
    return most;
  }

  private static double clamp(double value, double lowest, double highest) {
    return Math.max(lowest, Math.min(highest, value));
  }
}
