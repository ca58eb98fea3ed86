package dev.tendon.urdf;

import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.urdf.UrdfJoint.Mimic;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Traces each joint, through any number of mimics, to the one that moves by itself. */
final class Mimics {
  private final UrdfSource source;
  private final Map<String, UrdfJoint> joints;
  private final Map<String, Mimic> traced = new HashMap<>();

  Mimics(UrdfSource source, Map<String, UrdfJoint> joints) {
    this.source = source;
    this.joints = joints;
    joints.values().forEach(this::trace);
  }

  /**
   * A joint that mimics none follows itself. The multiplier is 0 for one that never moves, such as
   * the mimic of a fixed joint.
   */
  Mimic lawOf(UrdfJoint joint) {
    return Objects.requireNonNull(traced.get(joint.name()));
  }

  UrdfJoint sourceOf(UrdfJoint joint) {
    return Objects.requireNonNull(joints.get(lawOf(joint).source()));
  }

  /** A joint's limits, narrowed by those of all that move with it. */
  JointLimits limitsOf(UrdfJoint joint) {
    Mimic law = lawOf(joint);
    JointLimits limits = joint.limits();
    for (UrdfJoint other : joints.values()) {
      Mimic otherLaw = lawOf(other);
      if (otherLaw.source().equals(law.source()) && law.multiplier() * otherLaw.multiplier() != 0) {
        double factor = law.multiplier() / otherLaw.multiplier();
        boolean hadRoom = limits.lower() < limits.upper();
        limits =
            limits.narrowedBy(other.limits(), factor, law.offset() - factor * otherLaw.offset());
        if (limits.lower() > limits.upper() || (hadRoom && limits.lower() == limits.upper())) {
          throw source.error(
              other.line(),
              "the limits of joint %s leave no room for %s, which a <mimic> ties to it; mend them, or the sign of the multiplier"
                  .formatted(Text.quote(other.name()), Text.quote(joint.name())));
        }
      }
    }
    return limits;
  }

  private void trace(UrdfJoint first) {
    Deque<UrdfJoint> followers = new ArrayDeque<>();
    Set<String> seen = new HashSet<>();
    UrdfJoint joint = first;
    while (!traced.containsKey(joint.name())) {
      Mimic mimic = joint.mimic();
      if (mimic == null) {
        traced.put(joint.name(), new Mimic(joint.name(), joint.kind().hasAxis() ? 1 : 0, 0));
      } else if (seen.add(joint.name())) {
        followers.push(joint);
        joint = mimicked(joint, mimic);
      } else {
        throw source.error(
            joint.line(),
            "joint %s ends up mimicking itself; remove the <mimic> of the joint that has the motor"
                .formatted(Text.quote(joint.name())));
      }
    }
    Mimic law = lawOf(joint);
    for (UrdfJoint follower : followers) {
      Mimic own = Objects.requireNonNull(follower.mimic());
      law =
          new Mimic(
              law.source(),
              own.multiplier() * law.multiplier(),
              own.multiplier() * law.offset() + own.offset());
      traced.put(follower.name(), law);
    }
  }

  private UrdfJoint mimicked(UrdfJoint joint, Mimic mimic) {
    UrdfJoint other = joints.get(mimic.source());
    if (other == null) {
      throw source.error(
          joint.line(),
          "joint %s mimics %s, which is no joint; %s"
              .formatted(
                  Text.quote(joint.name()),
                  Text.quote(mimic.source()),
                  Names.suggest(mimic.source(), joints.keySet())));
    }
    return other;
  }
}
