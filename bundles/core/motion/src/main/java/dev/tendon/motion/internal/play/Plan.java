package dev.tendon.motion.internal.play;

import dev.tendon.api.robot.Course;
import dev.tendon.motion.internal.curve.Curve;
import java.util.List;

/** A curve for each joint; all end together. */
record Plan(List<String> servos, List<Curve> curves) implements Course {
  @Override
  public double durationSeconds() {
    return curves.get(0).end().seconds();
  }

  @Override
  public double positionDeg(int joint, double seconds) {
    return curves.get(joint).position(seconds);
  }
}
