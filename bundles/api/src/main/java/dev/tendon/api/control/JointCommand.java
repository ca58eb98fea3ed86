package dev.tendon.api.control;

import dev.tendon.api.model.Mode;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A command for one joint, in SI units. It is immutable: each method returns a copy.
 *
 * <pre>{@code
 * JointCommand.create().torque(true).position(Math.PI / 2).maxVelocity(0.5)
 * }</pre>
 */
public final class JointCommand {
  private static final double RPM_PER_RAD_S = 30 / Math.PI;

  private final Map<String, Object> payload;

  private JointCommand(Map<String, Object> payload) {
    this.payload = Map.copyOf(payload);
  }

  /** A command that asks for nothing yet. */
  public static JointCommand create() {
    return new JointCommand(Map.of());
  }

  /** Off happens first, on after a change of mode, and the goal last. */
  public JointCommand torque(boolean on) {
    return with("torque", on);
  }

  /** Needs torque off. */
  public JointCommand mode(Mode mode) {
    return with("mode", mode.key());
  }

  public JointCommand position(double radians) {
    return with("position_rad", radians);
  }

  public JointCommand velocity(double radiansPerSecond) {
    return with("velocity_rad_s", radiansPerSecond);
  }

  /** For a linear joint, as are the other methods that say so in their names. */
  public JointCommand linearPosition(double metres) {
    return with("position_mm", metres * 1000);
  }

  public JointCommand linearVelocity(double metresPerSecond) {
    return with("velocity_mm_s", metresPerSecond * 1000);
  }

  public JointCommand maxLinearVelocity(double metresPerSecond) {
    return with("max_velocity_mm_s", metresPerSecond * 1000);
  }

  public JointCommand current(double amperes) {
    return with("current_a", amperes);
  }

  /** A cap on position moves, which stays until it is changed. */
  public JointCommand maxVelocity(double radiansPerSecond) {
    return with("max_velocity_rad_s", radiansPerSecond);
  }

  /** A cap, which stays until it is changed. */
  public JointCommand maxCurrent(double amperes) {
    return with("max_current_a", amperes);
  }

  /** The ramp, which stays until it is changed. */
  public JointCommand acceleration(double radiansPerSecondSquared) {
    return with("acceleration_rpm_s", radiansPerSecondSquared * RPM_PER_RAD_S);
  }

  /** The joint stops unless it gets another goal within this time. */
  public JointCommand timeout(Duration timeout) {
    return with("timeout_ms", timeout.toMillis());
  }

  /** The same command with the keys and values of the {@code set} topics. */
  public Map<String, Object> toPayload() {
    return payload;
  }

  private JointCommand with(String key, Object value) {
    Map<String, Object> copy = new LinkedHashMap<>(payload);
    copy.put(key, value);
    return new JointCommand(copy);
  }

  @Override
  public String toString() {
    return payload.toString();
  }
}
