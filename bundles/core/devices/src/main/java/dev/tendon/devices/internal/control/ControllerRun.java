package dev.tendon.devices.internal.control;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.StopCause;
import dev.tendon.devices.internal.safety.StopProgress;
import dev.tendon.devices.internal.safety.StopRequest;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Answer;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run of a controller, from its start until its joints are let go. It has no thread: every bus
 * that has one of its joints updates it after a reading. Its time stands still while any joint's
 * reading is stale, so that lost time is never made up.
 */
public final class ControllerRun {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerRun.class);
  private static final long LONGEST_GAP_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long LEAST_BUDGET_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
  // One slow update may be the machine's fault.
  private static final int MOST_OVERRUNS = 3;

  private final Controller controller;
  private final Owner owner;
  private final Clock clock;
  // One for each goal, and then those on shadows.
  private final List<JointClaim> claims = new ArrayList<>();
  private final List<Joint> joints;
  private final double[] goals;
  private final AtomicBoolean updating = new AtomicBoolean();
  private final AtomicInteger unsettled;
  private final AtomicInteger unfinished;
  final Answer answer = new Answer();

  private volatile long updatedAt;
  private volatile double seconds;
  private boolean finished;
  private int overruns;

  ControllerRun(
      Controller controller,
      Owner owner,
      List<BusJoint> places,
      List<Quantity> quantities,
      boolean planned,
      Clock clock) {
    this.controller = controller;
    this.owner = owner;
    this.clock = clock;
    for (int i = 0; i < places.size(); i++) {
      claims.add(new JointClaim(places.get(i), owner, quantities.get(i), planned));
    }
    joints = claims.stream().map(JointClaim::joint).toList();
    goals = new double[claims.size()];
    claims.addAll(claims.stream().flatMap(claim -> claim.shadows().stream()).toList());
    unsettled = new AtomicInteger(claims.size());
    unfinished = new AtomicInteger(claims.size());
  }

  public Owner owner() {
    return owner;
  }

  /** Done once its joints are let go and, if it ended early, stand. */
  public CompletableFuture<Void> done() {
    return answer.future();
  }

  /** Once it is done: whether every joint was let go in order. */
  public boolean allStand() {
    return claims.stream().allMatch(claim -> claim.outcome == StopProgress.OVER);
  }

  List<JointClaim> claims() {
    return claims;
  }

  List<Joint> joints() {
    return joints;
  }

  /** The sum of its steps so far. */
  double seconds() {
    return seconds;
  }

  long updatedAt() {
    return updatedAt;
  }

  void startAt(long nanos) {
    updatedAt = nanos;
  }

  /** Has the controller propose its next goals, unless another bus is doing so just now. */
  void update(ServoRegistry bus, long now) {
    if (owner.endedBy() == null && hasJointOn(bus) && updating.compareAndSet(false, true)) {
      try {
        advance(now);
      } finally {
        updating.set(false);
      }
    }
  }

  private boolean hasJointOn(ServoRegistry bus) {
    for (int i = 0; i < claims.size(); i++) {
      if (claims.get(i).place.bus().equals(bus)) {
        return true;
      }
    }
    return false;
  }

  private void advance(long now) {
    long cycle = Long.MAX_VALUE;
    long usualGap = Long.MAX_VALUE;
    long slowestGap = 0;
    Actuator lagging = null;
    for (int i = 0; i < claims.size(); i++) {
      BusJoint place = claims.get(i).place;
      long gap = place.timing().longestUsualGapNanos();
      cycle = Math.min(cycle, place.timing().cycleNanos());
      usualGap = Math.min(usualGap, gap);
      slowestGap = Math.max(slowestGap, gap);
      if (now - place.actuator().readAtNanos() > gap || claims.get(i).waits()) {
        lagging = place.actuator();
      }
    }
    long elapsed = now - updatedAt;
    if (elapsed > LONGEST_GAP_NANOS + slowestGap) {
      endHeldUp(elapsed, lagging);
    } else if (lagging == null && elapsed > 0) {
      updatedAt = now;
      step(
          Math.max(1, elapsed > usualGap ? cycle : elapsed) / 1e9,
          Math.max(cycle, LEAST_BUDGET_NANOS));
    }
  }

  private void endHeldUp(long elapsed, @Nullable Actuator lagging) {
    String who =
        lagging == null || !lagging.commanded().stopping() ? "the node or its bus" : lagging.name();
    owner.end(
        ErrorCode.TIMEOUT,
        who
            + " was held up for "
            + Text.number(Math.round(elapsed / 1e8) / 10.0)
            + " s, which is too long to go on from; send it again");
  }

  private void step(double dt, long budgetNanos) {
    if (!finished) {
      for (int i = 0; seconds == 0 && i < claims.size(); i++) {
        claims.get(i).startFromPresent();
      }
      for (int i = 0; i < goals.length; i++) {
        goals[i] = claims.get(i).newestGoal();
      }
      if (!callController(dt, budgetNanos)) {
        return;
      }
    }
    double advanced = seconds + dt;
    seconds = advanced;
    for (int i = 0; i < goals.length; i++) {
      claims.get(i).propose(goals[i], seconds, finished);
    }
  }

  /** Whatever a plugin does here costs it its joints at most, and never the bus. */
  private boolean callController(double dt, long budgetNanos) {
    long start = clock.nanos();
    try {
      controller.update(joints, dt, goals);
      finished = controller.finished();
    } catch (TendonException e) {
      owner.end(e.code(), e.getMessage());
    } catch (Throwable e) {
      LOG.error("{} failed, and is cut off", owner.name(), e);
      owner.end(ErrorCode.INTERNAL_ERROR, owner.name() + " failed, and was cut off: " + e);
    }
    overruns = clock.nanos() - start > budgetNanos ? overruns + 1 : 0;
    if (overruns >= MOST_OVERRUNS) {
      owner.end(
          ErrorCode.TIMEOUT,
          owner.name()
              + " took longer than a cycle "
              + MOST_OVERRUNS
              + " times in a row, and was cut off");
    }
    for (int i = 0; i < goals.length; i++) {
      if (!Double.isFinite(goals[i])) {
        claims.get(i).end(ErrorCode.OUT_OF_RANGE, "its goal is not a finite number");
      }
    }
    return owner.endedBy() == null;
  }

  /**
   * Lets go of this bus's joints where their time has come. Returns true once, when the last joint
   * of all has settled.
   */
  boolean settle(ServoRegistry bus, long now) {
    boolean last = false;
    for (int i = 0; i < claims.size(); i++) {
      JointClaim claim = claims.get(i);
      if (claim.place.bus().equals(bus)
          && claim.outcome == StopProgress.PENDING
          && release(claim)) {
        claim.outcome = StopProgress.of(claim.place.actuator(), claim.sinceRelease.nanosAt(now));
        last |= claim.outcome != StopProgress.PENDING && unsettled.decrementAndGet() == 0;
      }
    }
    if (last) {
      noteFailure();
    }
    return last;
  }

  @SuppressWarnings("ReferenceEquality") // A new descriptor makes a new actuator.
  private boolean release(JointClaim claim) {
    Actuator actuator = claim.place.actuator();
    if (actuator.commanded().claim() == claim) {
      if (actuator.device().polledActuator() != actuator) {
        actuator.stop(StopCause.OFFLINE, "it went offline");
      } else if (owner.endedBy() != null || !allFinished()) {
        return false;
      } else if (actuator.commanded().release(claim)) {
        unfinished.decrementAndGet();
        if (actuator.isWheel()) {
          actuator.stopUnclaimed(StopCause.OWNER_ENDED, owner.name() + " has finished", true);
        }
      }
    }
    // A newer claim takes the joint first, and ends this run a moment later.
    return claim.finished() || owner.endedBy() != null;
  }

  // No joint is let go before the rest, since an early end must still stop them all.
  private boolean allFinished() {
    for (int i = 0; i < claims.size(); i++) {
      if (!claims.get(i).finished()) {
        return false;
      }
    }
    return true;
  }

  private void noteFailure() {
    // An end that comes after every joint was let go has stopped none of them.
    TendonException cause = unfinished.get() == 0 ? null : owner.endedBy();
    TendonException unstopped = StopRequest.failure(this::names);
    if (unstopped != null) {
      String before = cause == null ? "" : cause.getMessage() + ". But ";
      answer.fail(
          new TendonException(
              unstopped.code(), before + unstopped.getMessage(), unstopped.data().orElse(null)));
    } else if (cause != null) {
      answer.fail(cause);
    }
  }

  private List<String> names(StopProgress outcome) {
    return claims.stream()
        .filter(claim -> claim.outcome == outcome)
        .map(claim -> claim.joint().name())
        .toList();
  }
}
