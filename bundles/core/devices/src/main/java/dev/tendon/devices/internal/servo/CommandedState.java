package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.devices.internal.control.JointClaim;
import dev.tendon.devices.internal.safety.Owner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What a servo is meant to be doing, and for whom. Its readings are checked against this. The bus
 * thread writes it, but for the claim; other threads read only what is volatile.
 */
public final class CommandedState {
  /** How far the last stop has come. */
  public enum StopPhase {
    /** There has been a goal since, or torque was switched. */
    NONE,
    /** It is repeated until it is read back, also through an outage. */
    DUE,
    /** The servo has it, and does not stand yet. */
    BRAKING,
    STANDING
  }

  private final AtomicReference<@Nullable JointClaim> claim = new AtomicReference<>();
  private final Hold hold = new Hold();
  private volatile boolean torque;
  private volatile StopPhase stopPhase = StopPhase.NONE;
  private volatile boolean stopRequested;
  private volatile boolean stopMissed;
  private volatile boolean underWay;
  private @Nullable Owner owner;
  private boolean stoodBefore;
  private boolean profileLifted;
  private boolean goalUnconfirmed;
  private long goal;
  private long goalSentAt;
  private long timeoutNanos;
  private long plannedSpeed;

  public Hold hold() {
    return hold;
  }

  public boolean torque() {
    return torque;
  }

  /** Torque went on or off, which ends whatever was under way. */
  public void torqueIs(boolean on) {
    hold.cancel();
    if (!on && !hold.switching()) {
      endClaim(ErrorCode.TORQUE_OFF, "its torque went off");
    }
    torque = on;
    dropGoal();
    enter(StopPhase.NONE);
  }

  /**
   * A client's goal went out. It replaces any claim, and any running timeout; 0 sets none.
   *
   * @param moves false for a wheel's goal of 0, which never takes the place of a stop
   */
  public void goalSent(Owner sender, long value, boolean moves, long timeoutMs, long now) {
    endClaim(ErrorCode.SUPERSEDED, "a newer goal took over");
    if (!moves && stopping()) {
      return;
    }
    streamGoalSent(value, now);
    owner = sender;
    timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMs);
  }

  /** A goal of its claim went out. */
  public void streamGoalSent(long value, long now) {
    hold.cancel();
    goal = value;
    owner = null;
    timeoutNanos = 0;
    underWay = true;
    goalSentAgain(now);
    if (stopPhase != StopPhase.NONE) {
      enter(StopPhase.NONE);
    }
  }

  public void goalSentAgain(long now) {
    restartGoalAge(now);
    goalUnconfirmed = true;
  }

  // A running timeout still counts from when the goal was first sent.
  private void restartGoalAge(long now) {
    if (timeoutNanos > 0) {
      timeoutNanos = Math.max(1, timeoutNanos - goalAge(now));
    }
    goalSentAt = now;
  }

  /** It was found on its way to a goal that nobody here has sent. */
  public void foundUnderWay(long value, long now) {
    goal = value;
    restartGoalAge(now);
    plannedSpeed = 0;
    underWay = true;
  }

  public long goal() {
    return goal;
  }

  /** The client that sent the goal; null for a claim's, and once nothing is left to own. */
  public @Nullable Owner owner() {
    return owner;
  }

  /** Whether it has a goal that it has not been seen to reach. A wheel reaches only a goal of 0. */
  public boolean underWay() {
    return underWay;
  }

  public void arrived() {
    underWay = false;
  }

  /** Whether a stop would take motion away. */
  public boolean driven() {
    return underWay || claim() != null;
  }

  public long goalAge(long now) {
    return now - goalSentAt;
  }

  public boolean goalUnconfirmed() {
    return goalUnconfirmed;
  }

  /** The goal was read back, or is given up. Either way it is not sent again. */
  public void goalSettled() {
    goalUnconfirmed = false;
  }

  /** Under a time-based profile, the raw speed that the move was timed for; 0 for any. */
  public long plannedSpeed() {
    return plannedSpeed;
  }

  public void setPlannedSpeed(long speed) {
    plannedSpeed = speed;
  }

  /** A motion or controller has taken over from the goal that had the timeout. */
  public void cancelTimeout() {
    timeoutNanos = 0;
  }

  public boolean timeoutRunning() {
    return timeoutNanos > 0;
  }

  public boolean timedOut(long now) {
    return timeoutRunning() && goalAge(now) >= timeoutNanos;
  }

  public @Nullable JointClaim claim() {
    return claim.get();
  }

  /** Returns the claim that this one replaces, which the caller must end. */
  public @Nullable JointClaim claim(JointClaim next) {
    return claim.getAndSet(next);
  }

  /** Returns false if another claim has taken this one's place meanwhile. */
  public boolean release(JointClaim held) {
    return claim.compareAndSet(held, null);
  }

  /** Ends the motion or controller that has this joint, for all of its joints. */
  public void endClaim(ErrorCode code, String why) {
    JointClaim held = claim.get();
    if (held != null) {
      // Ended first, so that nobody takes the release for a regular finish.
      held.end(code, why);
      release(held);
    }
  }

  /** Has the stop sequence make it stand. {@link Actuator#stop} also gives the cause. */
  public void demandStop() {
    dropGoal();
    stoodBefore |= stopPhase == StopPhase.STANDING;
    stopPhase = StopPhase.DUE;
  }

  /** Somebody waits for this stop, so the servo is listed as unconfirmed if it is missed. */
  public void stopWasRequested() {
    stopRequested = true;
  }

  /** The stop could not be sent or read back. */
  public void missStop() {
    stopPhase = StopPhase.DUE;
    stopMissed = true;
  }

  public boolean stopMissed() {
    return stopMissed;
  }

  public boolean unconfirmed() {
    return stopRequested && stopMissed && torque;
  }

  public StopPhase stopPhase() {
    return stopPhase;
  }

  public void enter(StopPhase phase) {
    stopPhase = phase;
    stoodBefore = false;
    stopMissed = false;
    if (phase != StopPhase.BRAKING) {
      stopRequested = false;
    }
  }

  /** Whether the stop that is due follows an earlier one, with no goal between. */
  public boolean stoodBefore() {
    return stoodBefore;
  }

  public boolean stopDue() {
    return stopPhase == StopPhase.DUE;
  }

  /** Whether a stop has begun and the servo has not been seen to stand. */
  public boolean stopping() {
    StopPhase phase = stopPhase;
    return phase == StopPhase.DUE || phase == StopPhase.BRAKING;
  }

  /** Whether a stop has changed the ramp or the speed cap, which are still to be put back. */
  public boolean profileLifted() {
    return profileLifted;
  }

  public void setProfileLifted(boolean lifted) {
    profileLifted = lifted;
  }

  private void dropGoal() {
    owner = null;
    underWay = false;
    goalUnconfirmed = false;
    timeoutNanos = 0;
  }
}
