package dev.tendon.motion.internal;

import dev.tendon.api.TendonException;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.motion.internal.curve.Slopes;
import dev.tendon.motion.internal.play.Move;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.play.Trajectory;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the arguments of {@code move} and {@code trajectory}. */
final class RouteParser {
  private static final String TIME = "time_from_start_s";
  private static final List<String> TARGETS = List.of("position_deg", "position_rad");
  private static final List<String> POSITIONS = List.of("positions_deg", "positions_rad");
  private static final List<String> VELOCITIES =
      List.of("velocities_deg_s", "velocities_rad_s", "velocities_rpm");
  private static final List<String> POINT_KEYS =
      Stream.of(POSITIONS, VELOCITIES, List.of(TIME)).flatMap(List::stream).toList();
  // Far beyond any servo, and small enough that no curve overflows.
  private static final double LARGEST = 1e9;
  private static final double ROUNDING = 1e-6;
  private static final double AT_REST_DEG_S = 0.01;

  private RouteParser() {}

  static Move move(MotionArguments request) {
    Map<String, Double> targets = new LinkedHashMap<>();
    Values.object(request.get("servos"), "servos")
        .forEach(
            (servo, typed) -> {
              MotionArguments target =
                  new MotionArguments(typed, "the target of " + Text.quote(servo), TARGETS);
              String key = target.oneOf(TARGETS).orElse(TARGETS.get(0));
              targets.put(servo, inDegrees(target.get(key), key));
            });
    if (targets.isEmpty()) {
      throw MotionArguments.refusal("servos is empty; name at least one servo");
    }
    return new Move(targets, request.number("duration_s", Route.LEAST_SECONDS, Route.MOST_SECONDS));
  }

  static Trajectory trajectory(MotionArguments request) {
    List<String> servos = request.names("joint_names");
    List<?> points = Values.list(request.get("points"), "points");
    List<List<Knot>> waypoints =
        Stream.<List<Knot>>generate(ArrayList::new).limit(servos.size()).toList();
    for (int i = 0; i < points.size(); i++) {
      try {
        add(points.get(i), waypoints, i == points.size() - 1);
      } catch (TendonException e) {
        throw new TendonException(e.code(), "point " + (i + 1) + ": " + e.getMessage());
      }
    }
    if (points.isEmpty() || waypoints.get(0).get(points.size() - 1).seconds() == 0) {
      throw MotionArguments.refusal("points needs at least one with a " + TIME + " above 0");
    }
    return new Trajectory(servos, waypoints);
  }

  private static void add(@Nullable Object typed, List<List<Knot>> waypoints, boolean last) {
    // The nearest key would be the one in degrees, which is wrong for a message from ROS.
    if (Values.object(typed, "it").containsKey("positions")
        || Values.object(typed, "it").containsKey("velocities")) {
      throw MotionArguments.refusal(
          "keys carry their unit; for ROS's units, write positions_rad, velocities_rad_s and "
              + TIME);
    }
    MotionArguments point = new MotionArguments(typed, "it", POINT_KEYS);
    double seconds =
        MotionArguments.within(Values.number(point.get(TIME), TIME), TIME, 0, Route.MOST_SECONDS);
    List<Knot> earlier = waypoints.get(0);
    double before = earlier.isEmpty() ? 0 : earlier.get(earlier.size() - 1).seconds();
    if (seconds - before < Route.LEAST_SECONDS - ROUNDING && !(earlier.isEmpty() && seconds == 0)) {
      throw MotionArguments.refusal(
          TIME
              + " must be 0.001 or more after "
              + Text.number(before)
              + ", not "
              + Text.number(seconds));
    }
    int joints = waypoints.size();
    List<Double> positions = column(point, point.oneOf(POSITIONS).orElse(POSITIONS.get(0)), joints);
    // ROS leaves velocities out by an empty list.
    List<Double> velocities =
        point
            .oneOf(VELOCITIES)
            .filter(key -> !Values.list(point.get(key), key).isEmpty())
            .map(key -> column(point, key, joints))
            .orElse(Collections.nCopies(joints, Slopes.OPEN));
    if (last && velocities.stream().anyMatch(velocity -> Math.abs(velocity) > AT_REST_DEG_S)) {
      throw MotionArguments.refusal("a trajectory ends at rest; make the last velocities 0");
    }
    for (int i = 0; i < joints; i++) {
      waypoints.get(i).add(new Knot(seconds, positions.get(i), last ? 0 : velocities.get(i)));
    }
  }

  private static List<Double> column(MotionArguments point, String key, int joints) {
    List<?> values = Values.list(point.get(key), key);
    if (values.size() != joints) {
      throw MotionArguments.refusal(
          key
              + " has "
              + values.size()
              + " values for "
              + joints
              + " joint_names; give one for each");
    }
    return values.stream().map(value -> inDegrees(value, key)).toList();
  }

  /** In degrees or degrees a second, from the unit that the key carries. */
  private static double inDegrees(@Nullable Object value, String key) {
    double number = MotionArguments.within(Values.number(value, key), key, -LARGEST, LARGEST);
    return key.contains("_rad")
        ? Math.toDegrees(number)
        : key.endsWith("_rpm") ? number * 6 : number;
  }
}
