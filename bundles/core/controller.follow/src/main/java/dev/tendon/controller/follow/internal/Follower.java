package dev.tendon.controller.follow.internal;

import dev.tendon.api.config.JointType;
import dev.tendon.api.control.Joint;
import dev.tendon.settings.controllers.FollowParameters.Pair;

/**
 * Works out one follower's goals. It passes on what its leader moves, and closes every other gap
 * gently: the one at the start, and any that a missed reading or a new limit opens.
 */
final class Follower {
  private static final double RAMP_SECONDS = 0.5;
  // A step up to this size is passed on, whatever speed the leader reports.
  private static final double SMALL_STEP_RAD = Math.toRadians(5);
  private static final double SMALL_STEP_M = 0.002;
  // Allows for a leader on a slower bus, and for a measured speed that trails the true one.
  private static final double READING_GAP_SECONDS = 0.075;

  private final Joint joint;
  private final Pair pair;
  private final double smallStep;
  private double lastTarget = Double.NaN;
  private double lastLeaderSpeed;
  private boolean approaching = true;
  private boolean atLimit;
  // Rises from 0 to 1 as an approach begins.
  private double ramp;

  Follower(Joint joint, Pair pair) {
    this.joint = joint;
    this.pair = pair;
    smallStep = joint.type() == JointType.LINEAR ? SMALL_STEP_M : SMALL_STEP_RAD;
  }

  double nextGoal(double leaderPosition, double leaderSpeed, double inForce, double dt) {
    double lowest = joint.minPosition();
    double highest = joint.maxPosition();
    double wanted = pair.offset() + pair.scale() * leaderPosition;
    double target = Math.max(lowest, Math.min(highest, wanted));
    if (Double.isNaN(target)) {
      // It has just gone offline, which ends the controller.
      return inForce;
    }
    double moved = target - lastTarget;
    double speed = Math.abs(pair.scale()) * Math.max(leaderSpeed, lastLeaderSpeed);
    lastTarget = target;
    lastLeaderSpeed = leaderSpeed;
    if (!(Math.abs(moved) <= smallStep + speed * (dt + READING_GAP_SECONDS))) {
      ramp = approaching && (target - inForce) * (target - moved - inForce) > 0 ? ramp : 0;
      approaching = true;
      moved = 0;
    }
    double goal = approaching ? approach(target, moved, inForce, dt) : target;
    atLimit = !approaching && wanted != target;
    // The node reports saturation only if it sees it. It would let a joint that is outside stay
    // there.
    return atLimit && inForce >= lowest && inForce <= highest ? wanted : goal;
  }

  /**
   * What the target {@code moved} away is made up on top, or a moving one would never be reached.
   */
  private double approach(double target, double moved, double inForce, double dt) {
    double gap = target - inForce;
    double cruise = Math.min(pair.approach(), joint.maxVelocity() / 2);
    double braking = Math.sqrt(2 * cruise / RAMP_SECONDS * Math.abs(gap));
    ramp = Math.min(1, ramp + dt / RAMP_SECONDS);
    double step = ramp * (Math.min(cruise, braking) * dt + Math.max(0, moved * Math.signum(gap)));
    boolean crossed = gap * (gap - moved) <= 0;
    approaching = Math.abs(gap) > step && !crossed;
    return approaching ? inForce + Math.copySign(step, gap) : target;
  }

  boolean approaching() {
    return approaching;
  }

  boolean atLimit() {
    return atLimit;
  }
}
