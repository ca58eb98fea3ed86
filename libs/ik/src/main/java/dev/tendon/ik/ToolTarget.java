package dev.tendon.ik;

import dev.tendon.text.Text;
import dev.tendon.urdf.Quaternion;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Where the tool is to be, in the base's frame.
 *
 * @param orientation null if any will do
 */
public record ToolTarget(Vector3 position, @Nullable Quaternion orientation) {

  /** The turn that is left to make from a pose, as a rotation vector. */
  Vector3 turnFrom(Transform pose) {
    return orientation == null ? Vector3.ZERO : pose.orientation().turnTo(orientation);
  }

  /** Whether a pose misses it by no more than these metres and radians. */
  public boolean isMetBy(Transform pose, double metres, double radians) {
    return position.minus(pose.position()).length() <= metres && turnFrom(pose).length() <= radians;
  }

  /** A point for a message, as {@code position_m} takes it. */
  static String describe(Vector3 point) {
    return "[%s, %s, %s]"
        .formatted(rounded(point.x(), 1e4), rounded(point.y(), 1e4), rounded(point.z(), 1e4));
  }

  static String rounded(double value, double steps) {
    return Text.number(Math.rint(value * steps) / steps);
  }
}
