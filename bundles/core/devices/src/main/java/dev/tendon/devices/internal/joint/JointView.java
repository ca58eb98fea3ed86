package dev.tendon.devices.internal.joint;

import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Device;

/** A joint in SI units, read straight from its servo's last values. */
public final class JointView implements Joint {
  private final Device device;

  public JointView(Device device) {
    this.device = device;
  }

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public double position() {
    Actuator actuator = device.polledActuator();
    return actuator == null ? Double.NaN : radians(actuator, actuator.get(Role.PRESENT_POSITION));
  }

  @Override
  public double velocity() {
    return measured(Role.PRESENT_VELOCITY, Quantity.VELOCITY);
  }

  @Override
  public double current() {
    return measured(Role.PRESENT_CURRENT, Quantity.CURRENT);
  }

  private double measured(Role role, Quantity quantity) {
    Actuator actuator = device.polledActuator();
    return actuator == null || !actuator.registers().has(role)
        ? Double.NaN
        : fromRaw(actuator, quantity, actuator.get(role));
  }

  @Override
  public double minPosition() {
    Actuator actuator = device.polledActuator();
    return actuator == null
        ? Double.NaN
        : Math.max(Math.toRadians(device.joint().minDeg()), servoLimit(actuator, -1));
  }

  @Override
  public double maxPosition() {
    Actuator actuator = device.polledActuator();
    return actuator == null
        ? Double.NaN
        : Math.min(Math.toRadians(device.joint().maxDeg()), servoLimit(actuator, 1));
  }

  /** The servo's own limit in one direction of the joint. A wheel has none. */
  private static double servoLimit(Actuator actuator, int direction) {
    Mode mode = actuator.mode();
    if (mode == null || !mode.holdsPosition()) {
      return direction * Double.POSITIVE_INFINITY;
    }
    return radians(
        actuator,
        direction == actuator.transmission().sign()
            ? actuator.highestGoal(mode)
            : actuator.lowestGoal(mode));
  }

  @Override
  public double maxVelocity() {
    Actuator actuator = device.polledActuator();
    return actuator == null ? Double.NaN : actuator.topSpeedRpm() / Transmission.RPM_PER_RAD_S;
  }

  private static double radians(Actuator actuator, long raw) {
    return Math.toRadians(actuator.transmission().degrees(raw));
  }

  public static double fromRaw(Actuator actuator, Quantity quantity, long raw) {
    Transmission transmission = actuator.transmission();
    return switch (quantity) {
      case POSITION -> radians(actuator, raw);
      case VELOCITY -> transmission.rpm(transmission.sign() * raw) / Transmission.RPM_PER_RAD_S;
      case CURRENT ->
          transmission.hasCurrentUnit()
              ? transmission.amperes(transmission.sign() * raw)
              : Double.NaN;
    };
  }

  public static long toRaw(Actuator actuator, Quantity quantity, double value) {
    Transmission transmission = actuator.transmission();
    return switch (quantity) {
      case POSITION -> transmission.positionRaw(Math.toDegrees(value));
      case VELOCITY ->
          transmission.directed(value, transmission.speedRaw(value * Transmission.RPM_PER_RAD_S));
      case CURRENT -> transmission.directed(value, transmission.currentRaw(value));
    };
  }
}
