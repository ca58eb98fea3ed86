package dev.tendon.devices.internal.soak;

import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.soak.Request.Part;
import dev.tendon.devices.internal.soak.Request.Result;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds each movement of one shaft against what was asked of it. It must follow a goal that stands,
 * a course or controller that runs, or a stop, and it must end when its cause does.
 */
final class MotionCheck {
  /** A stop aims at a position read this few replies ago. */
  private static final int FRESH_POSITIONS = 4;

  private static final double MOST_DRIVE_BACK_DEG = 1;
  private static final double CRAWL_DEG_S = 1.5;
  private static final double TIMED_CRAWL_DEG_S = 50;
  private static final double SHORTEST_MOVE_DEG = 0.5;
  private static final double ANY_SPEED = Double.POSITIVE_INFINITY;
  private static final long LONG_PROFILE_MS = 10_000;

  private record Target(String register, long value, double shaft) {}

  private record Reported(double shaft, long nanos) {}

  private final WatchedServo servo;
  private final Conditions conditions;
  private final Findings findings;
  private final Deadline toStop;
  private final Deadline toKeepCap;
  private final List<Goal> standing = new ArrayList<>();
  private final List<GoalStream> streams = new ArrayList<>();
  private final Deque<Reported> reported = new ArrayDeque<>();
  private @Nullable Part open;
  private boolean openUsed;
  private boolean restartedUnseen;
  private @Nullable Target target;

  private double capRpm = ANY_SPEED;
  // What the shaft follows: at most one of these three.
  private @Nullable Goal goal;
  private @Nullable GoalStream stream;
  private boolean lostRace;

  private boolean mistimed;

  MotionCheck(WatchedServo servo, Conditions conditions, Findings findings) {
    this.servo = servo;
    this.conditions = conditions;
    this.findings = findings;
    toStop = new Deadline(conditions);
    toKeepCap = new Deadline(conditions);
  }

  void begin(Part part) {
    open = part;
    openUsed = false;
  }

  void end(Result result) {
    if (!Double.isNaN(open.capRpm())) {
      capRpm = result == Result.DONE ? open.capRpm() : Math.max(capRpm, open.capRpm());
    }
    Goal asked = open.goal();
    if (asked != null && result == Result.REFUSED && openUsed) {
      findings.fault(servo.name, "moved unasked, on a request that was refused");
    } else if (asked != null && result != Result.REFUSED) {
      standing.forEach(Goal::dropTimeout);
      if (result == Result.DONE) {
        standing.clear();
        asked.startTimeout(conditions.now());
      }
      standing.add(asked);
    }
    open = null;
    forgetIfLimp();
  }

  /** A course or controller takes the joint, and with it what the shaft does now. */
  void claim(GoalStream claimant) {
    streams.add(0, claimant);
    follow(null, claimant);
  }

  /** It has been answered, so no further goal may come of it. */
  void release(GoalStream claimant) {
    streams.remove(claimant);
  }

  /** It has finished, and its last goal now stands as a client's does. */
  void finish(GoalStream claimant) {
    release(claimant);
    standing.add(claimant.lastGoal());
    if (claimant.equals(stream)) {
      follow(standing.get(standing.size() - 1), null);
    }
  }

  /** What runs on these goals must come to a stop. A packet that is on its way may still arrive. */
  void revoke(Predicate<Goal> which) {
    goals().filter(which).forEach(Goal::revoke);
    if (goal != null && which.test(goal)) {
      goal.revoke();
    }
  }

  /** As {@link #revoke}, for every course and controller. */
  void revokeStreams(boolean wheelsOnly) {
    streams.stream()
        .filter(each -> !wheelsOnly || each.quantity != Quantity.POSITION)
        .forEach(GoalStream::revoke);
  }

  /** From now on the revoked goals start nothing. */
  void dropRevoked() {
    standing.removeIf(Goal::revoked);
  }

  boolean movesOwnerless() {
    return (lostRace
            || (goal != null && goal.ended(conditions.now()))
            || (stream != null && stream.revoked()))
        && servo.moving();
  }

  boolean followsAGoal() {
    return goal != null && !goal.ended(conditions.now());
  }

  boolean followsAStream() {
    return stream != null;
  }

  /** Whether a stop's timed hold came late, so that the joint has far to go in that time. */
  boolean holdsLate() {
    return mistimed && !followsAGoal() && (stream == null || stream.revoked());
  }

  private boolean holds() {
    return goal == null && stream == null;
  }

  boolean movesFor(GoalStream claimant) {
    return claimant.equals(stream) && servo.moving();
  }

  /** Whether a newer goal may have the joint, although the line has lost it so far. */
  boolean hasGoal() {
    return goals().findAny().isPresent();
  }

  /** Whether a client's goal for it is on its way just now. */
  boolean awaitsGoal() {
    return open != null && open.goal() != null;
  }

  /** Whether it runs on a race that no driver can win; see docs/testing.md. */
  boolean lostRace() {
    return lostRace;
  }

  void check() {
    if (toStop.missed(movesOwnerless())) {
      findings.fault(servo.name, "still moves with no owner, on " + target);
    }
    if (toKeepCap.missed(
        servo.timeBased() && servo.moving() && !holds() && !mistimed && tooFast())) {
      findings.fault(servo.name, "runs on above the cap of " + capRpm);
    }
  }

  void turnedByHand() {
    reported.clear();
  }

  void restarted() {
    restartedUnseen = true;
    forgetIfLimp();
  }

  void replied(String register, long value) {
    if (register.equals("present_position")) {
      streams.forEach(each -> each.reported(value));
      if (reported.size() == FRESH_POSITIONS) {
        reported.removeFirst();
      }
      reported.add(new Reported(servo.sim.shaftPosition(), conditions.now()));
    }
  }

  void written(String register, long value) {
    // A stop may find the shaft at its goal, and then changes nothing.
    if (target != null
        && stream == null
        && register.equals("goal_position")
        && value == target.value()
        && justReported(target.shaft()) != null) {
      follow(null, null);
    }
  }

  void steered(double from, boolean faster) {
    double to = servo.destination();
    forgetIfLimp();
    String register = servo.datasheet.goalRegister(servo.mode());
    Target next = new Target(register, servo.sim.get(register), to);
    boolean goesSomewhere = Math.abs(to - from) > 1;

    boolean raced =
        restartedUnseen
            && (servo.goalsSwitchTorqueOn()
                || servo.hold.changing()
                || (open != null && open.switchesOn()));
    restartedUnseen &= !servo.torque() || open != null;

    // A shaft that is already slowing down for its goal has no cruise speed.
    boolean slowsForGoal = servo.torque() && servo.mode().holdsPosition() && servo.moving();
    if ((servo.cruiseRpm() > 0 || slowsForGoal) && next.equals(target)) {
      // A new ramp retimes the old move for the moment until the new goal comes.
      if (faster && goesSomewhere && !holds() && !raced && !servo.timeBased()) {
        checkSpeed();
      }
      return;
    }
    target = next;
    // A controller may pass through the very value of the goal that it took over from.
    GoalStream followed = stream;
    // A time is worked out from a reading, which a pause or a lost packet makes stale.
    mistimed = raced || (servo.timeBased() && !undisturbedSince(reported.peekFirst()));
    follow(null, null);
    if (!servo.torque() || (servo.cruiseRpm() == 0 && !servo.mode().holdsPosition())) {
      return;
    }
    Goal asked = goals().filter(each -> leadsTo(each, next)).reduce((a, b) -> b).orElse(null);
    GoalStream feeding =
        streams.stream()
            .filter(each -> each.covers(register, next.value()))
            .findFirst()
            .orElse(null);
    boolean leaps =
        feeding != null && feeding.quantity == Quantity.POSITION && feeding.leaps(next.value());
    Reported held = justReported(to);
    if (feeding != null
        && !leaps
        && (held == null || !feeding.revoked() || servo.ramp() != 0)
        && (asked == null || (feeding.equals(followed) && !feeding.revoked() && !awaitsGoal()))) {
      feeding.arrived(next.value());
      follow(null, feeding);
      findings.tally("streamed goals checked", 1);
    } else if (asked != null) {
      follow(asked, null);
      // A controller may pass through the very value that a refused request asked for.
      openUsed |= open != null && asked.equals(open.goal()) && feeding == null;
      findings.tally("movements checked", 1);
      findings.tally("timed movements", servo.timeBased() ? 1 : 0);
    } else if (held != null || !goesSomewhere) {
      checkBraking(from, to, held, raced);
      return;
    } else if (returnsToItsRange(next)) {
      return;
    } else if (raced) {
      lostRace = true;
      findings.tally("power cuts just before torque on", 1);
      return;
    } else {
      findings.fault(
          servo.name,
          (leaps ? "leapt" : "moved unasked")
              + " from "
              + from
              + " to "
              + next
              + "; the standing goals are "
              + standing);
    }
    if (servo.datasheet.degrees(Math.abs(to - from)) > SHORTEST_MOVE_DEG && !raced) {
      checkSpeed();
    }
  }

  /** A slow ramp can carry a shaft out of its servo's range, where no goal can hold it. */
  private boolean returnsToItsRange(Target next) {
    long position = servo.sim.get("present_position");
    return servo.mode() == Mode.POSITION
        && next.value()
            == servo.sim.get(position < next.value() ? "min_position_limit" : "max_position_limit");
  }

  private void follow(@Nullable Goal asked, @Nullable GoalStream feeding) {
    goal = asked;
    stream = feeding;
    lostRace = false;
  }

  private Stream<Goal> goals() {
    return Stream.concat(standing.stream(), Stream.ofNullable(open == null ? null : open.goal()));
  }

  private boolean leadsTo(Goal asked, Target next) {
    if (!asked.register.equals(next.register())) {
      return false;
    }
    // A move that outlasts the longest time-based profile is sent in parts.
    long position = servo.sim.get("present_position");
    return asked.near(next.value()) == next.value()
        || (servo.timeBased()
            && !asked.turnsAWheel()
            && servo.sim.get(servo.datasheet.capRegister()) > LONG_PROFILE_MS
            && (asked.isMirrored()
                || (double) (next.value() - position) * (asked.value - next.value()) > 0));
  }

  private void checkSpeed() {
    if (tooFast() && !mistimed) {
      findings.fault(
          servo.name, "moves at " + servo.cruiseRpm() + " rpm, above the cap of " + capRpm);
    }
  }

  private boolean tooFast() {
    double allowed =
        open == null || Double.isNaN(open.capRpm()) ? capRpm : Math.max(capRpm, open.capRpm());
    return servo.mode().holdsPosition()
        && servo.cruiseRpm() > allowed * (servo.timeBased() ? 1.05 : 1.0001);
  }

  private void checkBraking(double from, double to, @Nullable Reported held, boolean raced) {
    findings.tally("holds checked", 1);
    if (raced || held == null || !servo.inReachSince(held.nanos())) {
      return;
    }
    double backDeg = servo.datasheet.degrees(Math.abs(to - from));
    long ramp = servo.sim.get(servo.datasheet.capRegister()) == 0 ? 0 : servo.ramp();
    // The slowest that a servo can be told to go is not quite standing still.
    double crawledDeg =
        (servo.timeBased() ? TIMED_CRAWL_DEG_S : CRAWL_DEG_S)
            * (conditions.now() - held.nanos())
            / 1e9;
    if (backDeg > MOST_DRIVE_BACK_DEG + crawledDeg) {
      findings.fault(servo.name, "drives back " + backDeg + " degrees after a stop");
    } else if (ramp != 0 && Math.abs(servo.sim.shaftRpm()) > 1) {
      findings.fault(servo.name, "does not brake at a stop, but runs on along its ramp of " + ramp);
    }
  }

  private boolean undisturbedSince(@Nullable Reported reading) {
    return reading != null
        && servo.inReachSince(reading.nanos())
        && !conditions.pausedSince(reading.nanos());
  }

  /** The newest of the last few readings that gave this position. */
  private @Nullable Reported justReported(double shaft) {
    return reported.stream()
        .filter(each -> Math.abs(each.shaft() - shaft) <= 1)
        .reduce((older, newer) -> newer)
        .orElse(null);
  }

  private void forgetIfLimp() {
    if (!servo.torque()) {
      standing.clear();
    }
  }
}
