package dev.tendon.devices.internal.joint;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Device;
import java.util.List;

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
  public JointType type() {
    return device.joint().mechanism().type();
  }

  @Override
  public double position() {
    Actuator actuator = device.polledActuator();
    return actuator == null
        ? Double.NaN
        : positionSi(actuator, actuator.get(Role.PRESENT_POSITION));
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
    return limit(-1);
  }

  @Override
  public double maxPosition() {
    return limit(1);
  }

  /** The first limit that it meets in one direction: its own, or that of any of its motors. */
  private double limit(int direction) {
    Actuator actuator = device.polledActuator();
    if (actuator == null) {
      return Double.NaN;
    }
    JointSettings joint = actuator.transmission().joint();
    double own = joint.mechanism().type().toSi(direction < 0 ? joint.minDeg() : joint.maxDeg());
    double nearest = Math.min(direction * own, direction * servoLimit(actuator, direction));
    List<Actuator> twins = actuator.twins().others();
    for (int i = 0; i < twins.size(); i++) {
      nearest = Math.min(nearest, direction * servoLimit(twins.get(i), direction));
    }
    return direction * nearest;
  }

  /** The servo's own limit in one direction of the joint. A wheel has none. */
  private static double servoLimit(Actuator actuator, int direction) {
    Mode mode = actuator.mode();
    if (mode == null || !mode.holdsPosition()) {
      return direction * Double.POSITIVE_INFINITY;
    }
    return positionSi(
        actuator,
        direction == actuator.transmission().sign()
            ? actuator.highestGoal(mode)
            : actuator.lowestGoal(mode));
  }

  @Override
  public double maxVelocity() {
    Actuator actuator = device.polledActuator();
    return actuator == null ? Double.NaN : actuator.transmission().speedToSi(actuator.topSpeed());
  }

  private static double positionSi(Actuator actuator, long raw) {
    Transmission transmission = actuator.transmission();
    return transmission.type().toSi(transmission.position(raw));
  }

  public static double fromRaw(Actuator actuator, Quantity quantity, long raw) {
    Transmission transmission = actuator.transmission();
    return switch (quantity) {
      case POSITION -> positionSi(actuator, raw);
      case VELOCITY -> transmission.speedToSi(transmission.speed(transmission.sign() * raw));
      case CURRENT ->
          transmission.hasCurrentUnit()
              ? transmission.amperes(transmission.sign() * raw)
              : Double.NaN;
    };
  }

  public static long toRaw(Actuator actuator, Quantity quantity, double value) {
    Transmission transmission = actuator.transmission();
    return switch (quantity) {
      case POSITION -> transmission.positionRaw(transmission.type().fromSi(value));
      case VELOCITY ->
          transmission.directed(value, transmission.speedRaw(transmission.speedFromSi(value)));
      case CURRENT -> transmission.directed(value, transmission.currentRaw(value));
    };
  }
}
