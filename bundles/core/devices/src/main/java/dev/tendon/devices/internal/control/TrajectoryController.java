package dev.tendon.devices.internal.control;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.safety.GoalLimits;
import dev.tendon.devices.internal.servo.Actuator;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Plays a {@link Course}: the controller behind every planned motion. */
final class TrajectoryController implements Controller {
  private static final double FINEST_STEP_S = 0.005;
  private static final int MOST_SAMPLES = 50_000;
  // Rounding in the course must not refuse one that was planned at exactly the limit.
  private static final double SPEED_TOLERANCE = 1.001;

  private final Course course;
  private final List<Actuator> actuators;
  private final double duration;
  private final double[] last;
  private final double[] checkedLimit;
  private volatile double seconds;
  private volatile boolean finishing;

  /** {@code actuators} are the course's servos, in its order. */
  TrajectoryController(Course course, List<Actuator> actuators) {
    this.course = course;
    this.actuators = actuators;
    duration = course.durationSeconds();
    if (!(duration >= 0 && Double.isFinite(duration))) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE, "a motion must last 0 seconds or more, not " + duration);
    }
    last = new double[actuators.size()];
    Arrays.fill(last, Double.NaN);
    checkedLimit =
        actuators.stream()
            .mapToDouble(actuator -> actuator.transmission().joint().maxVelocityRpm())
            .toArray();
  }

  @Override
  public String name() {
    return "trajectory";
  }

  @Override
  public List<Claim> claims() {
    return actuators.stream()
        .map(actuator -> new Claim(actuator.name(), Quantity.POSITION))
        .toList();
  }

  /** Throws unless the whole course is within every joint's limits. */
  void check() {
    int steps = (int) Math.max(1, Math.min(MOST_SAMPLES, duration / FINEST_STEP_S));
    for (int joint = 0; joint < actuators.size(); joint++) {
      Actuator actuator = actuators.get(joint);
      List<Actuator> motors =
          Stream.concat(Stream.of(actuator), actuator.twins().others().stream()).toList();
      double start = actuator.position();
      double fastest = 0;
      double previous = course.positionDeg(joint, 0);
      for (int i = 0; i <= steps; i++) {
        double position = course.positionDeg(joint, duration * i / steps);
        for (Actuator motor : motors) {
          checkPosition(motor, motor.transmission().positionRaw(start), position);
        }
        fastest =
            Math.max(fastest, duration == 0 ? 0 : Math.abs(position - previous) * steps / duration);
        previous = position;
      }
      checkSpeed(actuator, fastest, actuator.topSpeed());
    }
  }

  private static void checkPosition(Actuator actuator, long start, double position) {
    if (!Double.isFinite(position)) {
      throw GoalLimits.outOfRange(
          actuator, "the motion holds an angle that is not a finite number");
    }
    Transmission transmission = actuator.transmission();
    Mode mode = GoalLimits.requireMode(actuator);
    long goal = transmission.positionRaw(position);
    long allowed =
        Math.max(
            transmission.lowestPosition(),
            Math.min(transmission.highestPosition(), actuator.acceptedGoal(mode, goal)));
    // A joint that stands outside its limits may start from there, and come back in.
    long jitter = actuator.positionTolerance();
    boolean comingBack =
        goal < allowed
            ? start < allowed && goal >= start - jitter
            : start > allowed && goal <= start + jitter;
    GoalLimits.checkGoal(actuator, transmission, mode, comingBack ? allowed : goal);
  }

  private static void checkSpeed(Actuator actuator, double perSecond, double limit) {
    Transmission transmission = actuator.transmission();
    double speed = perSecond / transmission.type().perSecond(1);
    if (speed > limit * SPEED_TOLERANCE) {
      throw GoalLimits.outOfRange(
          actuator,
          "the motion needs "
              + transmission.speedText(speed)
              + ", above its limit of "
              + transmission.speedText(limit)
              + "; allow more time");
    }
  }

  /** Starts this far into the course, since the motion that it takes over has gone on meanwhile. */
  void skip(double lead) {
    seconds = Math.min(duration, lead);
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    double advanced = Math.min(duration, seconds + dt);
    seconds = advanced;
    for (int i = 0; i < goals.length; i++) {
      double position = course.positionDeg(i, seconds);
      double limit = actuators.get(i).transmission().joint().maxVelocityRpm();
      // One joint that lags would bend the path, so a lower limit ends the motion.
      if (limit < checkedLimit[i]) {
        checkSpeed(actuators.get(i), Math.abs(position - last[i]) / dt, limit);
      }
      last[i] = position;
      goals[i] = joints.get(i).type().toSi(position);
    }
  }

  @Override
  public boolean finished() {
    return finishing && seconds >= duration;
  }

  Following following(ControllerRun run) {
    return new Following() {
      @Override
      public CompletableFuture<Void> done() {
        return run.done();
      }

      @Override
      public double elapsedSeconds() {
        return seconds;
      }

      @Override
      public void finish() {
        finishing = true;
      }

      @Override
      public void cancel() {
        run.owner().end(ErrorCode.CANCELLED, "the motion was cancelled");
      }
    };
  }
}
