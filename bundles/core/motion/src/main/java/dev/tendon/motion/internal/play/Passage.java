package dev.tendon.motion.internal.play;

import java.util.List;

/** A route that overshoots none of its positions, and so can be checked long before it runs. */
public abstract class Passage extends Route {
  Passage(List<String> servos) {
    super(servos);
  }

  /** The positions that the joint at this index passes. The last is its target. */
  public abstract List<Double> positions(int joint);

  /** Throws unless these joints can keep up with it. */
  public final void rehearse(List<MotionJoint> joints) {
    checkedCurves(joints);
  }
}
