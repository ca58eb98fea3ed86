package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What a servo is meant to be doing, against which its readings are checked. For the bus thread
 * alone, but for the leg.
 */
public final class Intent {
  private final AtomicReference<@Nullable Leg> leg = new AtomicReference<>();
  private boolean torque;
  private boolean stopDue;
  private boolean stopped;
  private boolean rampLifted;
  private boolean goalUnconfirmed;
  private long goal;
  private long goalSentAt = System.nanoTime() - TimeUnit.HOURS.toNanos(1);
  private long timeoutNanos;

  public boolean torque() {
    return torque;
  }

  /** Torque went on or off, which ends whatever was under way. */
  public void torqueIs(boolean on) {
    if (!on) {
      leaveCourse(ErrorCode.TORQUE_OFF, "its torque went off");
    }
    torque = on;
    stopDue = false;
    stopped = false;
    goalUnconfirmed = false;
    timeoutNanos = 0;
  }

  /** A goal went out. It replaces any running timeout; 0 sets none. */
  public void goalSent(long value, long timeoutMs, long now) {
    leaveCourse(ErrorCode.SUPERSEDED, "a newer goal took over");
    noteGoal(value, timeoutMs, now);
  }

  /** A goal of its course went out. */
  public void legGoalSent(long value, long now) {
    noteGoal(value, 0, now);
  }

  /** It holds its course's goal for this moment, and leaves the course if that was the last. */
  public void followed(Leg followed, long now) {
    timeoutNanos = 0;
    if (followed.finishedAt(now) && leg.compareAndSet(followed, null)) {
      followed.leave(null);
    }
  }

  public @Nullable Leg leg() {
    return leg.get();
  }

  /** Returns the leg that this one replaces, which the caller must end. */
  public @Nullable Leg follow(Leg next) {
    return leg.getAndSet(next);
  }

  /** Ends the course that it follows, if any. */
  public void leaveCourse(ErrorCode code, String why) {
    Leg left = leg.getAndSet(null);
    if (left != null) {
      left.leave(new TendonException(code, why));
    }
  }

  /** Stops it if it follows a course, and ends that for all its servos. */
  public void breakCourse(ErrorCode code, String why) {
    if (leg() != null) {
      leaveCourse(code, why);
      demandStop();
    }
  }

  private void noteGoal(long value, long timeoutMs, long now) {
    goal = value;
    goalSentAt = now;
    goalUnconfirmed = true;
    timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMs);
    stopDue = false;
    stopped = false;
  }

  public long goal() {
    return goal;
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

  public boolean timeoutRunning() {
    return timeoutNanos > 0;
  }

  public boolean timedOut(long now) {
    return timeoutRunning() && goalAge(now) >= timeoutNanos;
  }

  /** It stays due, through an outage too, until it is read back. */
  public void demandStop() {
    leaveCourse(ErrorCode.STOPPED, "it was stopped");
    stopDue = true;
    goalUnconfirmed = false;
    timeoutNanos = 0;
  }

  public boolean stopDue() {
    return stopDue;
  }

  public void stopConfirmed() {
    stopDue = false;
    stopped = true;
  }

  /** Whether it has had no goal since its last stop. */
  public boolean stopped() {
    return stopped;
  }

  /** Whether a stop set the ramp to 0, and it is still to be put back. */
  public boolean rampLifted() {
    return rampLifted;
  }

  public void setRampLifted(boolean lifted) {
    rampLifted = lifted;
  }
}
