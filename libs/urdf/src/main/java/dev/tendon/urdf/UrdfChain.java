package dev.tendon.urdf;

import dev.tendon.api.config.JointType;
import java.util.List;

/**
 * The way from a base link to a tool link, with the fixed joints worked in.
 *
 * @param joints those that move the tool, each by a servo of its own. A mimic's source stands for
 *     it
 * @param tip the tool's frame in that of the last hinge
 */
public record UrdfChain(List<UrdfJoint> joints, List<Hinge> hinges, Transform tip) {

  /**
   * A place on the way that turns or slides, by the position of one of the joints times the
   * multiplier.
   *
   * @param origin in the frame of the hinge before it, with that joint at 0
   * @param axis of length 1
   * @param joint an index of {@link UrdfChain#joints}
   */
  public record Hinge(
      Transform origin, JointType type, Vector3 axis, int joint, double multiplier) {

    /** A frame after it has turned about the axis, or slid along it, by this amount. */
    public Transform move(Transform frame, double amount) {
      Quaternion orientation = frame.orientation();
      return type == JointType.LINEAR
          ? new Transform(
              frame.position().plus(orientation.rotate(axis.times(amount))), orientation)
          : new Transform(frame.position(), orientation.times(Quaternion.about(axis, amount)));
    }
  }
}
