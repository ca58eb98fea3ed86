package dev.tendon.devices.internal.soak;

import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.safety.Owner;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What one course or controller has proposed for one joint, and whether a goal follows from it. */
final class GoalStream {

  private static final double ROUNDING = 2;

  private static final int FRESH_POSITIONS = 4;
  private static final double ALLOWED_LAG_TURNS = 5.0 / 360;

  private record Point(long raw, long ran) {}

  final WatchedServo servo;
  final Quantity quantity;
  private final Conditions conditions;
  private final double plannedRpm;

  private final double rawAtZero;
  private double lowest;
  private double highest;
  private double proposed = Double.NaN;
  private long proposedAt;
  private final Deque<Point> stepsFrom = new ArrayDeque<>();
  private boolean started;
  private @Nullable Point firstOnPlan;
  private boolean revoked;

  /**
   * @param start the joint's state as it is claimed
   * @param plannedRpm infinite for a controller, which has no plan
   */
  GoalStream(
      WatchedServo servo,
      Quantity quantity,
      ServoState start,
      double plannedRpm,
      Conditions conditions) {
    this.servo = servo;
    this.quantity = quantity;
    this.plannedRpm = plannedRpm;
    this.conditions = conditions;
    boolean position = quantity == Quantity.POSITION;
    rawAtZero = position ? start.positionRaw() - raw(servo.toSi(start.positionDeg())) : 0;
    long held = start.goal() == null ? 0 : start.goal().raw();
    lowest = held;
    highest = held;
    mayStartFrom(held);
    mayStartFrom(position ? start.positionRaw() : 0);
  }

  /** Until its first goal, it may start from where the joint has just been read. */
  void reported(long position) {
    if (!started && quantity == Quantity.POSITION) {
      mayStartFrom(position);
    }
  }

  private void mayStartFrom(long raw) {
    if (stepsFrom.size() > FRESH_POSITIONS) {
      stepsFrom.removeFirst();
    }
    stepsFrom.add(new Point(raw, conditions.ran()));
    lowest = Math.min(lowest, (double) raw);
    highest = Math.max(highest, (double) raw);
  }

  private double raw(double value) {
    Datasheet datasheet = servo.datasheet;
    return servo.sign()
        * switch (quantity) {
          case POSITION -> value / servo.toSi(servo.travelPerRev()) * datasheet.pulsesPerRev();
          case VELOCITY -> value / servo.toSi(servo.travelPerRev()) * 60 / datasheet.rpmPerUnit();
          case CURRENT -> value * 1000 / datasheet.maPerUnit();
        };
  }

  /** In SI units. */
  void propose(double value) {
    proposed = rawAtZero + raw(value);
    proposedAt = conditions.ran();
    lowest = Math.min(lowest, proposed);
    highest = Math.max(highest, proposed);
  }

  /** Whether a goal lies between where the joint began and what has been proposed. */
  boolean covers(String register, long goal) {
    // A shadow's goals start from where its twin is.
    double slack =
        ROUNDING
            + (servo.isShadow() && quantity == Quantity.POSITION
                ? servo.datasheet.pulsesPerRev() * ALLOWED_LAG_TURNS
                : 0);
    return register.equals("goal_position") == (quantity == Quantity.POSITION)
        && goal >= lowest - slack
        && goal <= highest + slack;
  }

  /**
   * Whether a position goal is further from the last than the servo can go in the time that the
   * node ran, or further along a course than was planned for that time.
   */
  boolean leaps(long goal) {
    return (!drawsBack(goal)
            && stepsFrom.stream().allMatch(last -> tooFar(last, goal, servo.datasheet.topRpm())))
        || (firstOnPlan != null && tooFar(firstOnPlan, goal, plannedRpm));
  }

  /**
   * Whether the last goal has come to lie outside the limits, and this one is on the shaft's side
   * of it.
   */
  private boolean drawsBack(long goal) {
    long last = stepsFrom.getLast().raw();
    long position = servo.sim.get("present_position");
    double lastAngle = servo.angleAt(servo.sim.shaftPosition() + last - position);
    return (lastAngle < servo.joint().minDeg() || lastAngle > servo.joint().maxDeg())
        && Math.abs(goal - position) < Math.abs(last - position);
  }

  private boolean tooFar(Point from, long goal, double rpm) {
    double minutes = (conditions.ran() - from.ran() + conditions.jitterNanos()) / 60e9;
    return Math.abs(goal - from.raw())
        > 1.02 * rpm * minutes * servo.datasheet.pulsesPerRev() + ROUNDING;
  }

  void arrived(long goal) {
    started = true;
    stepsFrom.clear();
    stepsFrom.add(new Point(goal, conditions.ran()));
    if (firstOnPlan == null && Math.abs(goal - proposed) <= 1) {
      firstOnPlan = new Point(goal, proposedAt);
    }
  }

  /** What it last proposed, as a goal that needs no owner. */
  Goal lastGoal() {
    return new Goal("goal_position", Math.round(proposed), new Owner("nobody"), 0);
  }

  void revoke() {
    revoked = true;
  }

  boolean revoked() {
    return revoked;
  }
}
