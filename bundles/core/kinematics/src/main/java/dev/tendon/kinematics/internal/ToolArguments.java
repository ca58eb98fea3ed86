package dev.tendon.kinematics.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.ik.ToolTarget;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Vector3;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The arguments of {@code move_tool}. */
record ToolArguments(ToolTarget target, boolean straight) {
  static final List<String> KEYS = List.of("position_m", "rpy_deg", "quaternion", "straight");

  private static final List<String> XYZ = List.of("x", "y", "z");
  private static final double LARGEST = 1e6;
  // Wide enough for two decimals, as in 0.71, and too narrow for most slips.
  private static final double QUATERNION_TOLERANCE = 0.02;

  static ToolArguments of(Map<String, Object> arguments) {
    if (arguments.get("position_m") == null) {
      throw refusal("position_m is missing; give [x, y, z] in metres, as the tool topic has it");
    }
    double[] point = numbers(arguments, "position_m", XYZ);
    Object straight = arguments.get("straight");
    return new ToolArguments(
        new ToolTarget(new Vector3(point[0], point[1], point[2]), orientation(arguments)),
        straight != null && Values.flag(straight, "straight"));
  }

  private static @Nullable Quaternion orientation(Map<String, Object> arguments) {
    boolean hasRpy = arguments.get("rpy_deg") != null;
    if (arguments.get("quaternion") == null) {
      if (!hasRpy) {
        return null;
      }
      double[] rpy = numbers(arguments, "rpy_deg", List.of("roll", "pitch", "yaw"));
      return Quaternion.ofRpy(new Vector3(rpy[0], rpy[1], rpy[2]).times(Math.toRadians(1)));
    }
    if (hasRpy) {
      throw refusal("rpy_deg and quaternion both give the orientation; keep one");
    }
    double[] values = numbers(arguments, "quaternion", List.of("x", "y", "z", "w"));
    Quaternion turn = new Quaternion(values[0], values[1], values[2], values[3]);
    if (Math.abs(turn.length() - 1) > QUATERNION_TOLERANCE) {
      throw refusal(
          "quaternion must have length 1, not %s; normalise it, or give rpy_deg"
              .formatted(Text.number(turn.length())));
    }
    return turn.normalized();
  }

  /** From a list, from text with commas, or from an object as ROS writes one. */
  private static double[] numbers(Map<String, Object> arguments, String key, List<String> parts) {
    Object value = arguments.get(key);
    List<?> items = Values.items(value);
    if (value instanceof Map) {
      Map<String, Object> named = Values.withKeys(Values.object(value, key), parts);
      items = parts.stream().filter(named::containsKey).map(named::get).toList();
    }
    if (items.size() != parts.size()) {
      throw refusal(
          "%s must be %s numbers, as in %s, and not %s"
              .formatted(key, parts.size(), parts, items.size()));
    }
    double[] numbers = new double[parts.size()];
    for (int i = 0; i < numbers.length; i++) {
      String what = parts.get(i) + " of " + key;
      numbers[i] = Values.number(items.get(i), what);
      if (Math.abs(numbers[i]) > LARGEST) {
        throw new TendonException(ErrorCode.OUT_OF_RANGE, what + " must be within 1000000 of 0");
      }
    }
    return numbers;
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
