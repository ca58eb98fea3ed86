package dev.tendon.api.robot;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** Where some joints are to be at each moment of a motion. A controller plays it. */
@ConsumerType
public interface Course {
  List<String> servos();

  double durationSeconds();

  /**
   * The angle of the joint at that index of {@link #servos}, from 0 to {@link #durationSeconds}.
   * Bus threads call it, so it must be quick, free of side effects, and make no garbage.
   */
  double positionDeg(int joint, double seconds);
}
