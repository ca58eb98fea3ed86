package dev.tendon.devices.internal.joint;

import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;

/** Converts a raw size between two motors of one joint, whose models and gears may differ. */
public final class TwinScale {
  private TwinScale() {}

  /** The value that does in {@code to} what {@code raw} does in {@code from}. Only 0 gives 0. */
  public static long convert(Actuator from, Actuator to, Role role, long raw) {
    double factor = unit(from, role) / unit(to, role);
    return Double.isNaN(factor)
        ? raw
        : Long.signum(raw) * Math.max(1, Math.round(Math.abs(raw) * factor));
  }

  /** NaN where a raw value means the same in every model, or has no unit. */
  private static double unit(Actuator actuator, Role role) {
    Transmission transmission = actuator.transmission();
    return switch (role) {
      case GOAL_VELOCITY -> transmission.speed(1);
      case SPEED_CAP -> actuator.timeBasedProfile() ? Double.NaN : transmission.speed(1);
      case ACCELERATION -> actuator.timeBasedProfile() ? Double.NaN : transmission.acceleration(1);
      case GOAL_CURRENT -> transmission.hasCurrentUnit() ? transmission.amperes(1) : Double.NaN;
      default -> Double.NaN;
    };
  }
}
