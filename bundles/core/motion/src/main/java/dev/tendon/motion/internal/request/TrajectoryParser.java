package dev.tendon.motion.internal.request;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.motion.internal.curve.Knot;
import dev.tendon.motion.internal.curve.Slopes;
import dev.tendon.motion.internal.play.MotionJoint;
import dev.tendon.motion.internal.play.Route;
import dev.tendon.motion.internal.play.Trajectory;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the arguments of {@code trajectory}. */
public final class TrajectoryParser {
  private static final String TIME = "time_from_start_s";
  private static final List<String> POSITIONS =
      List.of("positions_deg", "positions_rad", "positions_mm");
  private static final List<String> VELOCITIES =
      List.of("velocities_deg_s", "velocities_rad_s", "velocities_rpm", "velocities_mm_s");
  private static final List<String> POINT_KEYS =
      Stream.of(POSITIONS, VELOCITIES, List.of(TIME)).flatMap(List::stream).toList();
  private static final double ROUNDING = 1e-6;
  private static final double AT_REST_DEG_S = 0.01;

  // The joints that each of joint_names stands for.
  private final List<List<String>> members;
  private final Map<String, JointType> types = new LinkedHashMap<>();
  private final List<List<Knot>> waypoints;

  private TrajectoryParser(List<String> names, Robot robot) {
    members = names.stream().map(name -> jointsOf(name, robot)).toList();
    members.stream()
        .flatMap(List::stream)
        .forEach(joint -> types.put(joint, MotionJoint.typeOf(robot.servo(joint))));
    if (types.isEmpty()) {
      throw MotionArguments.refusal("joint_names has no joint; name at least one");
    }
    waypoints = Stream.<List<Knot>>generate(ArrayList::new).limit(types.size()).toList();
  }

  /** ROS calls a joint as the robot's description does. */
  private static List<String> jointsOf(String name, Robot robot) {
    List<Servo> servos = robot.servos();
    if (robot.groups().containsKey(name)
        || servos.stream().anyMatch(servo -> servo.name().equals(name))) {
      return robot.members(name);
    }
    return List.of(
        servos.stream()
            .filter(servo -> name.equals(servo.joint().mechanism().urdfJoint()))
            .map(Servo::name)
            .findFirst()
            .orElse(name));
  }

  public static Trajectory parse(MotionArguments request, Robot robot) {
    return new TrajectoryParser(request.names("joint_names"), robot)
        .read(Values.list(request.get("points"), "points"));
  }

  private Trajectory read(List<?> points) {
    for (int i = 0; i < points.size(); i++) {
      try {
        add(points.get(i), i == points.size() - 1);
      } catch (TendonException e) {
        throw new TendonException(e.code(), "point " + (i + 1) + ": " + e.getMessage());
      }
    }
    if (points.isEmpty() || waypoints.get(0).get(points.size() - 1).seconds() == 0) {
      throw MotionArguments.refusal("points needs at least one with a " + TIME + " above 0");
    }
    return new Trajectory(List.copyOf(types.keySet()), waypoints);
  }

  private void add(@Nullable Object typed, boolean last) {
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
    List<Double> positions =
        column(
            point, point.oneOf(POSITIONS).orElse(allLinear() ? "positions_mm" : "positions_deg"));
    // ROS leaves velocities out by an empty list.
    List<Double> velocities =
        point
            .oneOf(VELOCITIES)
            .filter(key -> !Values.list(point.get(key), key).isEmpty())
            .map(key -> column(point, key))
            .orElse(Collections.nCopies(joints, Slopes.OPEN));
    if (last && velocities.stream().anyMatch(velocity -> Math.abs(velocity) > AT_REST_DEG_S)) {
      throw MotionArguments.refusal("a trajectory ends at rest; make the last velocities 0");
    }
    for (int i = 0; i < joints; i++) {
      waypoints.get(i).add(new Knot(seconds, positions.get(i), last ? 0 : velocities.get(i)));
    }
  }

  private boolean allLinear() {
    return !types.containsValue(JointType.ROTARY);
  }

  /** A value for each joint. A group takes one for each of its joints, or one for them all. */
  private List<Double> column(MotionArguments point, String key) {
    List<?> values = Values.list(point.get(key), key);
    int named = members.stream().mapToInt(List::size).sum();
    if (values.size() != named && values.size() != members.size()) {
      throw MotionArguments.refusal(
          "%s has %d values for %d %s; give one for each"
              .formatted(
                  key,
                  values.size(),
                  named,
                  named == members.size() ? "joint_names" : "joints, counting those of groups"));
    }
    Map<String, Double> column = new LinkedHashMap<>();
    int next = 0;
    for (int name = 0; name < members.size(); name++) {
      for (String joint : members.get(name)) {
        Object value = values.get(values.size() == named ? next++ : name);
        RouteParser.add(column, joint, convert(RouteParser.number(value, key), key, joint));
      }
    }
    return List.copyOf(column.values());
  }

  /** To the joint's unit, or that a second. One list may hold angles and lengths, as in ROS. */
  private double convert(double number, String key, String joint) {
    JointType type = Objects.requireNonNull(types.get(joint));
    if (key.contains("_rad")) {
      return type.fromSi(number);
    }
    boolean millimetres = key.contains("_mm");
    if (millimetres ? type == JointType.ROTARY : allLinear()) {
      String unit = type.positionUnit();
      String own = POSITIONS.contains(key) ? "positions_" + unit : "velocities_" + unit + "_s";
      throw MotionArguments.refusal(
          RouteParser.wrongUnit(joint, type, key, own)
              + (millimetres ? ", in which a linear joint's value is in mm" : ""));
    }
    return key.endsWith("_rpm") ? type.perSecond(number) : number;
  }
}
