package dev.tendon.motion.internal.request;

import dev.tendon.api.config.JointType;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Move;
import dev.tendon.motion.internal.play.Pace;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.play.Tolerances;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the arguments of {@code move}, and those that all motions share. */
public final class RouteParser {
  public static final String SERVOS = "servos";
  public static final String POSE = "pose";
  public static final String DURATION = "duration_s";
  private static final String MAX_DURATION = "max_duration_s";
  public static final List<String> TOLERANCE_KEYS = List.of("tolerance_deg", "tolerance_mm");
  static final List<String> TIMING_KEYS =
      Stream.concat(Stream.of(DURATION, MAX_DURATION), TOLERANCE_KEYS.stream()).toList();
  public static final List<String> MOVE_KEYS =
      Stream.concat(Stream.of(SERVOS, POSE), TIMING_KEYS.stream()).toList();
  public static final List<String> TARGET_KEYS =
      List.of("position_deg", "position_rad", "position_mm");
  // Far beyond any servo, and small enough that no curve overflows.
  static final double LARGEST = 1e9;
  // One target may be given in degrees and again in radians.
  private static final double SAME = 1e-9;

  private RouteParser() {}

  public static Move move(MotionArguments request, Robot robot, Poses poses) {
    Map<String, Double> targets = new LinkedHashMap<>();
    if (request.has(POSE)) {
      pose(request, poses)
          .forEach(
              (name, position) ->
                  robot.members(name).forEach(joint -> add(targets, joint, position)));
    } else if (!request.has(SERVOS)) {
      throw MotionArguments.refusal("move needs 'servos' or 'pose'; add one");
    }
    if (request.has(SERVOS)) {
      Values.object(request.get(SERVOS), SERVOS)
          .forEach(
              (name, typed) -> {
                MotionArguments target =
                    new MotionArguments(typed, "the target of " + Text.quote(name), TARGET_KEYS);
                robot
                    .members(name)
                    .forEach(joint -> add(targets, joint, target(target, robot, joint)));
              });
    }
    if (targets.isEmpty()) {
      throw MotionArguments.refusal("servos is empty; name at least one servo");
    }
    return new Move(targets, pace(request), 0);
  }

  /** A pose by its name, or written out as in {@code tendon.yaml}. */
  private static Map<String, Double> pose(MotionArguments request, Poses poses) {
    if (!(request.get(POSE) instanceof Map)) {
      return poses.named(request.text(POSE));
    }
    Map<String, Double> pose = new LinkedHashMap<>();
    Values.object(request.get(POSE), POSE)
        .forEach(
            (name, value) -> pose.put(name, number(value, "the position of " + Text.quote(name))));
    return pose;
  }

  private static double target(MotionArguments target, Robot robot, String joint) {
    JointType type = MotionJoint.typeOf(robot.servo(joint));
    String own = "position_" + type.positionUnit();
    String key = target.oneOf(TARGET_KEYS).orElse(own);
    if (key.endsWith("_mm") != (type == JointType.LINEAR)) {
      throw MotionArguments.refusal(wrongUnit(joint, type, key, own));
    }
    double number = number(target.get(key), key);
    return key.endsWith("_rad") ? Math.toDegrees(number) : number;
  }

  static String wrongUnit(String joint, JointType type, String key, String own) {
    return "%s is a %s joint, so it takes no %s; give %s"
        .formatted(joint, type == JointType.LINEAR ? "linear" : "rotary", key, own);
  }

  /** A joint may be named twice, as through two groups, if it is given one value. */
  static void add(Map<String, Double> values, String joint, double value) {
    Double earlier = values.putIfAbsent(joint, value);
    if (earlier != null && Math.abs(earlier - value) > SAME) {
      throw MotionArguments.refusal(
          "%s is given both %s and %s; give it one, and mind the groups that it is in"
              .formatted(Text.quote(joint), Text.number(earlier), Text.number(value)));
    }
  }

  static double number(@Nullable Object value, String what) {
    return MotionArguments.within(Values.number(value, what), what, -LARGEST, LARGEST);
  }

  static Pace pace(MotionArguments request) {
    var unused = request.oneOf(List.of(DURATION, MAX_DURATION));
    return new Pace(
        request.number(DURATION, Route.LEAST_SECONDS, Route.MOST_SECONDS),
        request
            .number(MAX_DURATION, Route.LEAST_SECONDS, Route.MOST_SECONDS)
            .orElse(Pace.GENTLE.longest()));
  }

  public static Tolerances tolerances(MotionArguments request, Tolerances otherwise) {
    return new Tolerances(
        request.number("tolerance_deg", 0, 360).orElse(otherwise.degrees()),
        request.number("tolerance_mm", 0, 1000).orElse(otherwise.millimetres()));
  }
}
