package dev.tendon.ik;

import dev.tendon.api.config.JointType;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.UrdfChain;
import dev.tendon.urdf.UrdfChain.Hinge;
import dev.tendon.urdf.Vector3;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A chain of joints with the limits that hold for them. Immutable. */
public final class Arm {
  static final double TURN = 2 * Math.PI;

  // Where turns and slides are compared, a degree counts as 10 mm.
  private static final double METRES_PER_RADIAN = Math.toDegrees(0.01);

  private final UrdfChain chain;
  private final Hinge[] hinges;
  private final JointLimits[] limits;
  private final boolean[] periodic;

  /** {@code limits} are for the chain's joints, and give their names in messages. */
  public Arm(UrdfChain chain, List<JointLimits> limits) {
    this.chain = chain;
    this.hinges = chain.hinges().toArray(Hinge[]::new);
    this.limits = limits.toArray(JointLimits[]::new);
    periodic = new boolean[limits.size()];
    for (int i = 0; i < periodic.length; i++) {
      periodic[i] = limits.get(i).type() == JointType.ROTARY;
    }
    for (Hinge hinge : hinges) {
      periodic[hinge.joint()] &=
          hinge.type() == JointType.ROTARY && hinge.multiplier() == Math.rint(hinge.multiplier());
    }
  }

  /** With the description's own names and limits. */
  public static Arm of(Urdf urdf, String base, String tool) {
    UrdfChain chain = urdf.chain(base, tool);
    return new Arm(chain, chain.joints().stream().map(urdf::limitsOf).toList());
  }

  /** How many joints it has. */
  public int size() {
    return limits.length;
  }

  public JointLimits joint(int index) {
    return limits[index];
  }

  /** The tool in the base's frame. */
  public Transform pose(double[] positions) {
    return pose(positions, new Transform[hinges.length]);
  }

  /** Also fills {@code frames} with each hinge's frame, for {@link #rates}. */
  Transform pose(double[] positions, Transform[] frames) {
    Transform frame = Transform.IDENTITY;
    for (int i = 0; i < hinges.length; i++) {
      Hinge hinge = hinges[i];
      frame = hinge.move(frame.then(hinge.origin()), hinge.multiplier() * positions[hinge.joint()]);
      frames[i] = frame;
    }
    return frame.then(chain.tip());
  }

  Transform[] newFrames() {
    return new Transform[hinges.length];
  }

  /** The Jacobian's columns: how fast each joint shifts the tool, and how fast it turns it. */
  void rates(Transform[] frames, Vector3 tool, Vector3[] shifts, Vector3[] turns) {
    Arrays.fill(shifts, Vector3.ZERO);
    Arrays.fill(turns, Vector3.ZERO);
    for (int i = 0; i < hinges.length; i++) {
      Hinge hinge = hinges[i];
      int joint = hinge.joint();
      Vector3 axis = frames[i].orientation().rotate(hinge.axis()).times(hinge.multiplier());
      if (hinge.type() == JointType.LINEAR) {
        shifts[joint] = shifts[joint].plus(axis);
      } else {
        shifts[joint] = shifts[joint].plus(axis.cross(tool.minus(frames[i].position())));
        turns[joint] = turns[joint].plus(axis);
      }
    }
  }

  /** How far a joint goes for what counts as one radian. */
  double unit(int joint) {
    return limits[joint].type() == JointType.LINEAR ? METRES_PER_RADIAN : 1;
  }

  /** Whether a whole turn of the joint leaves the tool where it was. */
  boolean isPeriodic(int joint) {
    return periodic[joint];
  }

  /** The root of the sum of the squares of the joints' travels, in radians. */
  public double distance(double[] from, double[] to) {
    double sum = 0;
    for (int i = 0; i < limits.length; i++) {
      double travel = (to[i] - from[i]) / unit(i);
      sum += travel * travel;
    }
    return Math.sqrt(sum);
  }

  double[] clamp(double[] positions) {
    return IntStream.range(0, size()).mapToDouble(i -> limits[i].clamp(positions[i])).toArray();
  }

  /** The same chain with the limits that {@code change} gives for each index. */
  Arm withLimits(IntFunction<JointLimits> change) {
    return new Arm(chain, IntStream.range(0, size()).mapToObj(change).toList());
  }

  Arm withoutLimits() {
    return withLimits(i -> JointLimits.none(limits[i].name(), limits[i].type()));
  }

  /** The joint that is furthest outside its limits; empty if none is outside. */
  OptionalInt furthestOut(double[] positions) {
    double[] within = clamp(positions);
    int joint = furthestMoved(within, positions);
    return within[joint] == positions[joint] ? OptionalInt.empty() : OptionalInt.of(joint);
  }

  int furthestMoved(double[] from, double[] to) {
    int furthest = 0;
    for (int i = 1; i < size(); i++) {
      if (Math.abs(to[i] - from[i]) / unit(i)
          > Math.abs(to[furthest] - from[furthest]) / unit(furthest)) {
        furthest = i;
      }
    }
    return furthest;
  }
}
