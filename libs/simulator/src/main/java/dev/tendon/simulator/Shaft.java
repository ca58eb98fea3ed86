package dev.tendon.simulator;

/**
 * The output shaft, in pulses and seconds. A command lays out phases of constant acceleration, so
 * the state at any later time is worked out when asked for, with no ticking. An acceleration of 0
 * means that speed changes at once. Under a load it is only the profile, which a {@link
 * LoadedShaft} tries to follow.
 */
final class Shaft {
  private static final int MOST_PHASES = 4;

  private enum Command {
    NONE,
    RUN,
    TIMED_RUN,
    MOVE,
    TIMED_MOVE
  }

  private final double[] durations = new double[MOST_PHASES];
  private final double[] startSpeeds = new double[MOST_PHASES];
  private final double[] accelerations = new double[MOST_PHASES];
  private int phases;
  private long planned;
  private double origin;
  private double endPosition;
  private double endSpeed;
  private double cruiseSpeed;
  private boolean triangular;

  private Command command = Command.RUN;
  private final double[] arguments = new double[3];
  private long plans;

  private long now;
  private double position;
  private double speed;
  private boolean inProfile;

  Shaft(double position, long now) {
    this.position = position;
    this.now = now;
    planned = now;
    endPosition = position;
  }

  double position() {
    return position;
  }

  double speed() {
    return speed;
  }

  boolean inProfile() {
    return inProfile;
  }

  boolean triangular() {
    return triangular;
  }

  /** Where it comes to rest; infinite if it never does. */
  double destination() {
    return endSpeed == 0 ? endPosition : Math.copySign(Double.POSITIVE_INFINITY, endSpeed);
  }

  double cruiseSpeed() {
    return cruiseSpeed;
  }

  /** Rises whenever the course changes. */
  long plans() {
    return plans;
  }

  void advanceTo(long time) {
    now = time;
    double left = (time - planned) / 1e9;
    double at = origin;
    for (int i = 0; i < phases; i++) {
      double t = Math.min(left, durations[i]);
      at += (startSpeeds[i] + accelerations[i] * t / 2) * t;
      if (left < durations[i]) {
        position = at;
        speed = startSpeeds[i] + accelerations[i] * t;
        inProfile = true;
        return;
      }
      left -= t;
    }
    position = endPosition + endSpeed * left;
    speed = endSpeed;
    inProfile = false;
  }

  /** Puts it somewhere else, at rest. */
  void place(double pulses) {
    position = pulses;
    speed = 0;
    forgetCommand();
    run(0, 0);
  }

  /** If the next command makes a new plan, that starts here. {@link #advanceTo} undoes this. */
  void startFrom(double pulses) {
    position = pulses;
  }

  /** Has the next command make a new plan, even if it is the one that runs. */
  void forgetCommand() {
    command = Command.NONE;
  }

  void run(double goalSpeed, double acceleration) {
    if (begin(Command.RUN, goalSpeed, acceleration, 0)) {
      planRun(goalSpeed, acceleration);
    }
  }

  /** Reaches the speed in {@code seconds}. */
  void runIn(double goalSpeed, double seconds) {
    if (begin(Command.TIMED_RUN, goalSpeed, seconds, 0)) {
      planRun(goalSpeed, seconds == 0 ? 0 : Math.abs(goalSpeed - speed) / seconds);
    }
  }

  void move(double target, double cruise, double acceleration) {
    if (begin(Command.MOVE, target, cruise, acceleration)) {
      planMove(target, cruise, acceleration);
    }
  }

  /** A move that takes {@code seconds} from rest, unless that is faster than {@code topSpeed}. */
  void moveIn(double target, double seconds, double rampSeconds, double topSpeed) {
    if (begin(Command.TIMED_MOVE, target, seconds, rampSeconds)) {
      double ramp = Math.min(rampSeconds, seconds / 2);
      double cruise = Math.min(Math.abs(target - position) / (seconds - ramp), topSpeed);
      // A short move asked for at speed still brakes within the ramp time.
      planMove(target, cruise, ramp == 0 ? 0 : Math.max(cruise, Math.abs(speed)) / ramp);
    }
  }

  /** Starts a new plan, unless the command is the one that already runs. */
  private boolean begin(Command next, double first, double second, double third) {
    if (command == next
        && arguments[0] == first
        && arguments[1] == second
        && arguments[2] == third) {
      return false;
    }
    command = next;
    arguments[0] = first;
    arguments[1] = second;
    arguments[2] = third;
    plans++;
    phases = 0;
    planned = now;
    origin = position;
    endPosition = position;
    endSpeed = speed;
    cruiseSpeed = 0;
    triangular = false;
    return true;
  }

  private void planRun(double goalSpeed, double acceleration) {
    ramp(goalSpeed, acceleration);
    cruiseSpeed = Math.abs(goalSpeed);
    advanceTo(now);
  }

  private void planMove(double target, double cruise, double acceleration) {
    double ahead = target - position;
    if (cruise == 0
        || speed * ahead < 0
        || brakingDistance(speed, acceleration) > Math.abs(ahead)) {
      ramp(0, acceleration);
    }
    if (cruise > 0) {
      double direction = Math.signum(target - endPosition);
      double reachable =
          Math.sqrt(acceleration * Math.abs(target - endPosition) + endSpeed * endSpeed / 2);
      triangular = acceleration > 0 && reachable < cruise;
      cruiseSpeed = triangular ? reachable : cruise;
      ramp(direction * cruiseSpeed, acceleration);
      double level = Math.abs(target - endPosition) - brakingDistance(cruiseSpeed, acceleration);
      if (!triangular) {
        addPhase(level / cruise, 0);
      }
      ramp(0, acceleration);
      endPosition = target;
    }
    advanceTo(now);
  }

  private void ramp(double goalSpeed, double acceleration) {
    if (acceleration > 0) {
      double change = goalSpeed - endSpeed;
      addPhase(Math.abs(change) / acceleration, Math.copySign(acceleration, change));
    }
    endSpeed = goalSpeed;
  }

  private void addPhase(double seconds, double acceleration) {
    if (seconds > 0) {
      durations[phases] = seconds;
      startSpeeds[phases] = endSpeed;
      accelerations[phases++] = acceleration;
      endPosition += (endSpeed + acceleration * seconds / 2) * seconds;
    }
  }

  private static double brakingDistance(double speed, double acceleration) {
    return acceleration == 0 ? 0 : speed * speed / (2 * acceleration);
  }
}
