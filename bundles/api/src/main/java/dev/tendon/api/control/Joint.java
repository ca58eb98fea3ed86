package dev.tendon.api.control;

import dev.tendon.api.config.JointType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A joint's newest reading and its limits, in SI units. No method blocks or makes garbage, so a
 * {@link Controller} may call them. A value that is not known, as while the joint is offline, is
 * NaN.
 */
@ProviderType
public interface Joint {
  String name();

  default JointType type() {
    return JointType.ROTARY;
  }

  /** In radians, or metres for a linear joint. */
  double position();

  /** In radians or metres a second. */
  double velocity();

  /** In amperes. */
  double current();

  /** The lowest position that it may be sent to, by its own limits and its servo's. */
  double minPosition();

  double maxPosition();

  /** The least of its own speed limit, its servo's, and the speed cap in force. */
  double maxVelocity();
}
