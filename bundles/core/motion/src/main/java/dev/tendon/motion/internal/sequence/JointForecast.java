package dev.tendon.motion.internal.sequence;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.motion.internal.activity.Activity;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Mover;
import dev.tendon.tables.ModeNames;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * How a joint will be after the steps so far. The robot checks a command against the present, so
 * each is sent with the torque and mode that the earlier steps will have set.
 */
final class JointForecast {
  private static final double UNKNOWN = Double.NaN;

  private final Robot robot;
  private final Servo servo;
  private final String name;
  private final Model model;
  private final JointType type;
  private final double pulse;
  // Speeds are in degrees or millimetres a second.
  private final double speedPerRaw;
  private final double speedLimit;
  private boolean torque;
  private @Nullable Mode mode;
  private double position;
  private double topSpeed;

  /** All that the check of a later step depends on. */
  record Outlook(boolean torque, @Nullable Mode mode, double position, double topSpeed) {}

  JointForecast(Robot robot, String name, Mover mover) {
    this.robot = robot;
    this.name = name;
    servo = robot.servo(name);
    Activity.reading(servo);
    model = servo.model().orElseThrow();
    type = MotionJoint.typeOf(servo);
    pulse = MotionJoint.pulseOf(servo);
    speedPerRaw = model.rpmPerVelocityUnit() * perServoRpm();
    // The read also waits for the commands that came before the request, such as torque on.
    speedLimit =
        Math.min(
            type.perSecond(servo.joint().maxVelocityRpm()),
            read(Role.VELOCITY_LIMIT) * speedPerRaw);
    ServoState state = Activity.reading(servo);
    Mover.requireAvailable(servo, state);
    torque = state.torque();
    mode = state.mode();
    boolean turning = mode != null && !mode.holdsPosition() && Mover.speed(servo, state) != 0;
    position = turning ? UNKNOWN : mover.origin(servo);
    topSpeed = type.perSecond(servo.topSpeedRpm());
  }

  private double perServoRpm() {
    return servo.joint().mechanism().travelPerRev() / 60;
  }

  private double read(Role limit) {
    Optional<String> register = model.register(limit).map(Register::name);
    if (register.isEmpty()) {
      return Double.POSITIVE_INFINITY;
    }
    Map<String, Map<String, Long>> read = robot.read(Map.of(name, List.of(register.get())));
    return Objects.requireNonNull(Objects.requireNonNull(read.get(name)).get(register.get()));
  }

  Outlook outlook() {
    return new Outlook(torque, mode, position, topSpeed);
  }

  /** Whether it is as it was, to within half a pulse. */
  boolean isAs(@Nullable Outlook earlier) {
    return earlier != null
        && outlook()
            .equals(new Outlook(earlier.torque(), earlier.mode(), position, earlier.topSpeed()))
        && (Double.isNaN(position)
            ? Double.isNaN(earlier.position())
            : Math.abs(position - earlier.position()) <= pulse / 2);
  }

  double position() {
    if (Double.isNaN(position)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "it is not known where "
              + name
              + " will be, as it turns as a wheel before; move it to a position first");
    }
    return position;
  }

  /** Checks its way through these positions, and returns it as that motion will find it. */
  MotionJoint travel(List<Double> positions) {
    Mover.requirePositionMode(name, mode);
    double target = positions.get(positions.size() - 1);
    // From an unknown position, the speed can be checked only when the step begins.
    double start = Double.isNaN(position) ? positions.get(0) : position;
    // A joint that stands outside its limits may come back in.
    for (double extreme : List.of(Collections.min(positions), Collections.max(positions))) {
      if (extreme != target && Math.abs(extreme - start) > pulse) {
        command(goal(extreme));
      }
    }
    command(goal(target));
    return new MotionJoint(
        name, type, new Knot(0, start, 0), OptionalDouble.of(start), topSpeed, pulse);
  }

  private StepCommand goal(double target) {
    return new StepCommand(Map.of(StepCommand.POSITION + type.positionUnit(), target));
  }

  /** Checks a command, and takes on its effects. */
  void command(StepCommand command) {
    boolean switchesOff = !command.torque().orElse(true);
    boolean torqueAfter = command.torque().orElse(torque);
    Object typedMode = command.values().get(StepCommand.MODE);
    Mode modeAfter =
        typedMode == null
            ? mode
            : ModeNames.parse(Values.text(typedMode, "mode"), model.modes().keySet());
    if (modeAfter != mode && torque && !switchesOff) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          name + " will have torque on, and a change of mode needs it off; set torque false first");
    }
    boolean hasGoal = command.goalKey().isPresent();
    check(hasGoal ? awayFromLimit(command).with(StepCommand.TORQUE, true) : command, modeAfter);
    if (hasGoal && !torqueAfter) {
      throw new TendonException(
          ErrorCode.TORQUE_OFF,
          name
              + " will have torque off; set torque true in an earlier step, or before the sequence");
    }
    torque = torqueAfter;
    // A current goal takes a joint back out of the position mode in which a stop has held it.
    mode = command.key("current_").isPresent() ? Mode.CURRENT : modeAfter;
    command.goalKey().ifPresent(key -> position = positionAfter(command, key));
    command.key("max_velocity_").ifPresent(key -> topSpeed = topSpeedUnder(speed(command, key)));
  }

  /** A wheel that now stands at a limit may be driven towards it once it has left. */
  private StepCommand awayFromLimit(StepCommand command) {
    String key = command.goalKey().orElseThrow();
    double now = Activity.reading(servo).positionDeg();
    if (key.startsWith(StepCommand.POSITION) || Math.abs(position - now) <= 1 + pulse) {
      return command;
    }
    double number = command.number(key);
    boolean upwards = (number > 0) != (key.endsWith("_raw") && servo.joint().reverse());
    boolean atLimit =
        upwards ? now >= servo.joint().maxDeg() - pulse : now <= servo.joint().minDeg() + pulse;
    return atLimit ? command.with(key, -number) : command;
  }

  private void check(StepCommand command, @Nullable Mode modeThen) {
    ServoState now = Activity.reading(servo);
    if (modeThen == null || modeThen == now.mode()) {
      robot.check(Map.of(name, command.values()));
      return;
    }
    StepCommand switching = command.with(StepCommand.MODE, modeThen.key());
    if (!now.torque()) {
      robot.check(Map.of(name, switching.values()));
      return;
    }
    // Under its present torque, the robot can judge all but the range of a goal in another mode.
    StepCommand limp = switching.with(StepCommand.TORQUE, false);
    robot.check(Map.of(name, limp.withoutGoal().values()));
    try {
      robot.check(Map.of(name, limp.values()));
    } catch (TendonException e) {
      if (e.code() != ErrorCode.TORQUE_OFF) {
        throw e;
      }
    }
    command.goalKey().ifPresent(key -> checkRange(command, key));
  }

  private void checkRange(StepCommand command, String key) {
    JointSettings joint = servo.joint();
    boolean within;
    if (key.startsWith(StepCommand.POSITION)) {
      double goal = positionAfter(command, key);
      within = goal >= joint.minDeg() - pulse / 2 && goal <= joint.maxDeg() + pulse / 2;
    } else if (key.startsWith(StepCommand.VELOCITY)) {
      within = Math.abs(speed(command, key)) <= speedLimit + speedPerRaw / 2;
    } else {
      double perRaw = key.endsWith("_raw") ? 1 : model.maPerCurrentUnit().orElseThrow() / 1000;
      double limit = read(key.startsWith("pwm_") ? Role.PWM_LIMIT : Role.CURRENT_LIMIT);
      within = Math.abs(command.number(key)) / perRaw <= limit + 0.5;
    }
    if (!within) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "%s: %s %s is beyond its limits; choose a goal within them"
              .formatted(name, key, Text.number(command.number(key))));
    }
  }

  private double positionAfter(StepCommand command, String key) {
    double number = command.number(key);
    if (!key.startsWith(StepCommand.POSITION)) {
      return number == 0 ? position : UNKNOWN;
    }
    if (key.endsWith("_raw")) {
      ServoState state = Activity.reading(servo);
      return state.positionDeg()
          + (servo.joint().reverse() ? -pulse : pulse) * (number - state.positionRaw());
    }
    return key.endsWith("_rad") ? Math.toDegrees(number) : number;
  }

  private double speed(StepCommand command, String key) {
    double number = command.number(key);
    return key.endsWith("_raw")
        ? number * speedPerRaw
        : key.endsWith("_rad_s") ? Math.toDegrees(number) : type.perSecond(number);
  }

  /** A cap of 0 lifts the limit, and any other is kept in the servo's whole units. */
  private double topSpeedUnder(double cap) {
    double free =
        Math.min(
            speedLimit,
            model.figure("no_load_rpm").orElse(Double.POSITIVE_INFINITY) * perServoRpm());
    return cap == 0
        ? free
        : Math.min(free, Math.max(1, Math.round(cap / speedPerRaw)) * speedPerRaw);
  }
}
