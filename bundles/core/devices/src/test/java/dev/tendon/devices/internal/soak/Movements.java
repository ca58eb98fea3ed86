package dev.tendon.devices.internal.soak;

import dev.tendon.simulator.SimServo;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds each course that one shaft takes against what was asked of it. Deadlines count the servo's
 * replies, not time, so a slow machine changes nothing. The simulated bus's lock guards it.
 */
final class Movements {
  /** A stop aims at a position read this few replies ago. */
  private static final int FRESH_POSITIONS = 4;

  private static final int REPLIES_TO_UNDO_A_RACE = 50;
  private static final int TORQUE_ON_BY_GOAL = 8;
  private static final Set<String> GUARDED =
      Set.of("operating_mode", "homing_offset", "drive_mode", "id", "baud_rate");

  /** A goal that was asked for; {@code topSpeed} is in pulses a second. */
  record Goal(String register, long value, double topSpeed) {
    boolean wheel() {
      return !register.equals("goal_position");
    }
  }

  /** One request, as it bears on this servo: its goal, if any, and the values that it may write. */
  record Ask(@Nullable Goal goal, Map<String, Long> writes) {
    boolean switchesOn() {
      return Long.valueOf(1).equals(writes.get("torque_enable"));
    }
  }

  enum Answer {
    DONE,
    REFUSED,
    IN_DOUBT
  }

  private record Course(String register, long value, double to) {}

  private final SimServo servo;
  private final Specimen figures;
  private final String name;
  private final Findings findings;
  private final List<Goal> standing = new ArrayList<>();
  private final Deque<Double> reported = new ArrayDeque<>();
  private @Nullable Ask open;
  private boolean openUsed;
  private boolean restartedMeanwhile;
  private @Nullable Course course;
  private boolean stopping = true;
  private boolean cancelled;
  private double speedCap = Double.POSITIVE_INFINITY;
  private int repliesLeft = -1;

  Movements(SimServo servo, Specimen figures, String name, Findings findings) {
    this.servo = servo;
    this.figures = figures;
    this.name = name;
    this.findings = findings;
  }

  void begin(Ask ask) {
    Goal goal = ask.goal();
    // A cap stays until it is changed.
    boolean keepsCap = goal != null && !goal.wheel() && Double.isInfinite(goal.topSpeed());
    open =
        keepsCap ? new Ask(new Goal(goal.register(), goal.value(), speedCap), ask.writes()) : ask;
    openUsed = false;
    restartedMeanwhile = false;
  }

  void end(Answer answer) {
    Goal goal = open.goal();
    if (goal != null && !goal.wheel()) {
      speedCap = answer == Answer.DONE ? goal.topSpeed() : Math.max(speedCap, goal.topSpeed());
    }
    if (answer == Answer.REFUSED && openUsed) {
      findings.fault(name, "moved unasked, on a request that was refused");
    } else if (goal != null && answer != Answer.REFUSED) {
      if (answer == Answer.DONE) {
        standing.clear();
      }
      standing.add(goal);
    }
    open = null;
    forgetIfLimp();
  }

  /** From now on the goals so far start nothing, and what runs on one must come to a stop. */
  void cancel(boolean wheelsOnly) {
    standing.removeIf(goal -> goal.wheel() || !wheelsOnly);
    cancelled |= !stopping && (Double.isInfinite(course.to()) || !wheelsOnly);
  }

  boolean runsOnACancelledGoal() {
    return servo.shaftRpm() != 0 && (cancelled || repliesLeft >= 0);
  }

  void disturbed() {
    reported.clear();
  }

  void restarted() {
    restartedMeanwhile = true;
    forgetIfLimp();
  }

  void reportedPosition() {
    if (reported.size() == FRESH_POSITIONS) {
      reported.removeFirst();
    }
    reported.add(servo.shaftPosition());
    if (repliesLeft >= 0 && repliesLeft-- == 0) {
      findings.fault(name, "moved unasked after a power cut during torque on, and was not stopped");
    }
  }

  void written(String register, long value) {
    // A stop may find the shaft at its goal, and then changes no course.
    if (course != null
        && register.equals("goal_position")
        && value == course.value()
        && justReported(course.to())) {
      stopping = true;
      cancelled = false;
    }
    boolean torque = register.equals("torque_enable");
    if (!(torque || GUARDED.contains(register)) || servo.get(register) == value) {
      return;
    }
    // A torque on that cannot hold still is taken back.
    boolean asked =
        open != null
            && (Long.valueOf(value).equals(open.writes().get(register))
                || (torque && open.switchesOn()));
    if (!asked) {
      findings.fault(name, "was written unasked: " + register + " " + value);
    }
  }

  void steered(double from, double to, double speed) {
    forgetIfLimp();
    String register = figures.goalRegister(Specimen.mode(servo.get("operating_mode")));
    Course next = new Course(register, servo.get(register), to);
    if (speed > 0 && next.equals(course)) {
      return;
    }
    course = next;
    stopping = true;
    cancelled = false;
    repliesLeft = -1;
    Goal goal = askedGoal(next);
    if (speed == 0 || Math.abs(to - from) <= 1) {
      return;
    } else if (goal != null) {
      stopping = false;
      openUsed |= open != null && goal.equals(open.goal()) && !standing.contains(goal);
      findings.tally("movements checked", 1);
      if (speed > goal.topSpeed() * 1.0001 && !switchedOnByGoalAfterRestart()) {
        findings.fault(name, "moved unasked at " + speed + " pulses/s, above the cap of " + goal);
      }
    } else if (justReported(to)) {
      findings.tally("stops checked", 1);
    } else if (open != null && open.switchesOn() && restartedMeanwhile) {
      // No driver can make a goal safe and switch torque on in one packet.
      repliesLeft = REPLIES_TO_UNDO_A_RACE;
      findings.tally("power cuts just before torque on", 1);
    } else {
      findings.fault(
          name,
          "moved unasked from " + from + " on " + next + "; the standing goals are " + standing);
    }
  }

  private @Nullable Goal askedGoal(Course next) {
    return Stream.concat(standing.stream(), Stream.ofNullable(open == null ? null : open.goal()))
        .filter(goal -> goal.register().equals(next.register()) && goal.value() == next.value())
        .max(Comparator.comparingDouble(Goal::topSpeed))
        .orElse(null);
  }

  /** A goal sent through an indirect window cannot bring its cap along. */
  private boolean switchedOnByGoalAfterRestart() {
    return open != null
        && restartedMeanwhile
        && !figures.originalPro()
        && (servo.get("drive_mode") & TORQUE_ON_BY_GOAL) != 0;
  }

  private boolean justReported(double position) {
    return reported.stream().anyMatch(each -> Math.abs(each - position) <= 1);
  }

  private void forgetIfLimp() {
    if (servo.get("torque_enable") == 0) {
      standing.clear();
    }
  }
}
