package dev.tendon.urdf;

import dev.tendon.api.config.JointType;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One {@code <joint>} of the file.
 *
 * @param axis in the child's frame, and of any length
 * @param limits its own, whatever mimics it
 */
public record UrdfJoint(
    String name,
    int line,
    Kind kind,
    String parent,
    String child,
    Transform origin,
    Vector3 axis,
    JointLimits limits,
    @Nullable Mimic mimic) {

  /** URDF's types of joint. */
  public enum Kind {
    REVOLUTE,
    CONTINUOUS,
    PRISMATIC,
    FIXED,
    FLOATING,
    PLANAR;

    /** Whether it has one position, which a servo can set. */
    public boolean hasAxis() {
      return this == REVOLUTE || this == CONTINUOUS || this == PRISMATIC;
    }

    JointType type() {
      return this == PRISMATIC ? JointType.LINEAR : JointType.ROTARY;
    }

    /** As the file spells it. */
    public String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A position that is another joint's times the multiplier, plus the offset. */
  public record Mimic(String source, double multiplier, double offset) {}
}
