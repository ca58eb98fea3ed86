package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Leg;
import dev.tendon.devices.internal.servo.Units;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A course being followed. It has no thread: each bus takes its own joints' goals from it, by one
 * clock.
 */
public final class CourseRun implements Following {
  private static final double FINEST_STEP_S = 0.005;
  private static final int MOST_SAMPLES = 50_000;
  // Rounding in the course must not refuse one that was planned at exactly the limit.
  private static final double SPEED_TOLERANCE = 1.001;

  private final Course course;
  private final double duration;
  private final List<JointLeg> legs = new ArrayList<>();
  private final MotionGate gate;
  private final long ticket;
  private final Answers answers;
  private final Answer answer = new Answer();
  private final AtomicReference<@Nullable TendonException> cause = new AtomicReference<>();
  private final AtomicInteger legsLeft;
  private volatile boolean finishing;
  private volatile long startedAt = System.nanoTime();

  /** {@code drives} are the course's servos, in its order. */
  public CourseRun(Course course, List<Drive> drives, MotionGate gate, Answers answers) {
    this.course = course;
    this.duration = course.durationSeconds();
    this.gate = gate;
    this.ticket = gate.ticket();
    this.answers = answers;
    this.legsLeft = new AtomicInteger(drives.size());
    drives.forEach(drive -> legs.add(new JointLeg(drive, legs.size())));
    if (!(duration >= 0 && Double.isFinite(duration))) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE, "a motion must last 0 seconds or more, not " + duration);
    }
  }

  public static double topSpeedRpm(Drive drive) {
    Units units = drive.units();
    long cap =
        drive.isWheel() || drive.timeBasedProfile() ? 0 : Math.abs(drive.get(Role.SPEED_CAP));
    double own =
        units.rpm(
            cap == 0
                ? drive.limit(Role.VELOCITY_LIMIT)
                : Math.min(cap, drive.limit(Role.VELOCITY_LIMIT)));
    return Math.min(
        Math.min(own, units.joint().maxVelocityRpm()),
        drive.table().model().figure("no_load_rpm").orElse(own));
  }

  /** Throws unless every joint may move, and the whole course is within its limits. */
  public void check() {
    legs.forEach(JointLeg::checkAll);
  }

  /**
   * Hands each servo its leg. Calls must not overlap, or two courses could each take some of the
   * other's joints.
   */
  public void start() {
    // A take-over was planned from the moment of the call. A start from rest begins now, with no
    // jump.
    if (legs.stream().allMatch(leg -> leg.drive.intent().leg() == null)) {
      startedAt = System.nanoTime();
    }
    // All are taken before the older courses end, so that none of them stops a joint that this one
    // continues.
    List<Leg> replaced =
        legs.stream().map(leg -> leg.drive.intent().follow(leg)).filter(Objects::nonNull).toList();
    replaced.forEach(
        leg -> leg.leave(new TendonException(ErrorCode.SUPERSEDED, "a newer motion took over")));
    legs.stream()
        .filter(leg -> !leg.drive.device().online())
        .forEach(
            leg ->
                leg.drive
                    .intent()
                    .leaveCourse(ErrorCode.OFFLINE, leg.drive.name() + " went offline"));
  }

  @Override
  public CompletableFuture<Void> done() {
    return answer.future();
  }

  @Override
  public double elapsedSeconds() {
    return secondsAt(System.nanoTime());
  }

  private double secondsAt(long nanos) {
    return Math.max(0, Math.min(duration, (nanos - startedAt) / 1e9));
  }

  @Override
  public void finish() {
    finishing = true;
  }

  @Override
  public void cancel() {
    cause.compareAndSet(null, new TendonException(ErrorCode.CANCELLED, "the motion was cancelled"));
  }

  private final class JointLeg implements Leg {
    private final Drive drive;
    private final Units units;
    private final int index;
    private final long startPosition;

    JointLeg(Drive drive, int index) {
      this.drive = drive;
      this.units = drive.units();
      this.index = index;
      this.startPosition = drive.get(Role.PRESENT_POSITION);
    }

    void checkAll() {
      int steps = (int) Math.max(1, Math.min(MOST_SAMPLES, duration / FINEST_STEP_S));
      double fastestDegS = 0;
      double previous = course.positionDeg(index, 0);
      for (int i = 0; i <= steps; i++) {
        double degrees = course.positionDeg(index, duration * i / steps);
        admit(degrees);
        fastestDegS =
            Math.max(
                fastestDegS, duration == 0 ? 0 : Math.abs(degrees - previous) * steps / duration);
        previous = degrees;
      }
      double limitRpm = topSpeedRpm(drive);
      if (fastestDegS / 6 > limitRpm * SPEED_TOLERANCE) {
        throw MotionRules.outOfRange(
            drive,
            "the motion needs "
                + Text.number(fastestDegS / 6)
                + " rpm, above its limit of "
                + Text.number(limitRpm)
                + " rpm; allow more time");
      }
    }

    private long admit(double degrees) {
      CommandRules.requireUnchanged(drive, units);
      gate.admit(ticket, Role.GOAL_POSITION, 0);
      drive.requireReadable();
      Mode mode = MotionRules.requireMode(drive);
      if (!mode.holdsPosition()) {
        throw new TendonException(
            ErrorCode.WRONG_MODE,
            drive.name()
                + " is in "
                + mode.key()
                + " mode, and a motion needs a position mode; with torque off, send mode position first");
      }
      if (!drive.torque()) {
        throw MotionRules.torqueOff(drive);
      }
      if (!Double.isFinite(degrees)) {
        throw MotionRules.outOfRange(
            drive, "the motion holds an angle that is not a finite number");
      }
      long goal = units.positionRaw(degrees);
      long acceptable =
          Math.max(
              MotionRules.lowestGoal(drive, mode),
              Math.min(MotionRules.highestGoal(drive, mode), goal));
      long allowed =
          Math.max(units.lowestPosition(), Math.min(units.highestPosition(), acceptable));
      // A joint that stands outside its limits may start from there, and come back in.
      long jitter = drive.table().model().pulsesPerRev() / 1000;
      boolean comingBack =
          goal < allowed
              ? startPosition < allowed && goal >= startPosition - jitter
              : startPosition > allowed && goal <= startPosition + jitter;
      MotionRules.checkGoal(drive, mode, comingBack ? allowed : goal);
      return acceptable;
    }

    @Override
    public long goalAt(long nanos) {
      return admit(course.positionDeg(index, secondsAt(nanos)));
    }

    @Override
    public boolean finishedAt(long nanos) {
      return finishing && secondsAt(nanos) >= duration;
    }

    @Override
    public boolean broken() {
      return cause.get() != null;
    }

    @Override
    public void leave(@Nullable TendonException why) {
      if (why != null) {
        cause.compareAndSet(
            null,
            new TendonException(
                why.code(),
                why.getMessage().startsWith(drive.name())
                    ? why.getMessage()
                    : drive.name() + ": " + why.getMessage()));
      }
      if (legsLeft.decrementAndGet() == 0) {
        TendonException failure = cause.get();
        if (failure != null) {
          answer.fail(failure);
        }
        answers.give(answer);
      }
    }
  }
}
