package dev.tendon.motion.internal.play;

import dev.tendon.motion.internal.curve.Knot;

/** A joint as a motion finds it, in degrees and seconds. */
record MotionJoint(String name, Knot start, double topSpeedDegS, double pulseDeg) {
  static final double DEG_S_PER_RPM = 6;
}
