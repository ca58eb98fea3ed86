package dev.tendon.urdf;

import dev.tendon.api.config.JointType;
import dev.tendon.text.Text;

/**
 * How far and how fast a joint may go, in radians or metres. A limit that is not set is infinite.
 */
public record JointLimits(
    String name, JointType type, double lower, double upper, double velocity) {

  public static JointLimits none(String name, JointType type) {
    return new JointLimits(
        name, type, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  public JointLimits withRange(double newLower, double newUpper) {
    return new JointLimits(name, type, newLower, newUpper, velocity);
  }

  /**
   * These limits, narrowed by those of a joint whose position times a factor, plus an offset, is
   * this one's.
   */
  JointLimits narrowedBy(JointLimits other, double factor, double offset) {
    double first = other.lower * factor + offset;
    double second = other.upper * factor + offset;
    return new JointLimits(
        name,
        type,
        Math.max(lower, Math.min(first, second)),
        Math.min(upper, Math.max(first, second)),
        Math.min(velocity, other.velocity * Math.abs(factor)));
  }

  public double clamp(double position) {
    return Math.max(lower, Math.min(upper, position));
  }

  /** A position for a message, such as {@code 12.5 deg}. */
  public String describe(double position) {
    return Text.number(Math.rint(type.fromSi(position) * 100) / 100) + " " + type.positionUnit();
  }
}
