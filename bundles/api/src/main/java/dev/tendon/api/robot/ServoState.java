package dev.tendon.api.robot;

import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a servo reported. Angles, speeds and currents are the joint's. Null stands for what the
 * model cannot report.
 *
 * @param errors the faults that are set, such as {@code overload}
 * @param goal the goal in force; null while torque is off
 * @param owner {@code motion}, or the name of a controller, while one has the joint
 * @param type which gives the units of its position, velocity and goal
 */
public record ServoState(
    long timeMs,
    double positionDeg,
    long positionRaw,
    @Nullable Double velocityRpm,
    @Nullable Double currentA,
    @Nullable Double voltageV,
    @Nullable Integer temperatureC,
    boolean torque,
    @Nullable Mode mode,
    @Nullable Boolean moving,
    List<String> errors,
    @Nullable Goal goal,
    @Nullable String owner,
    JointType type) {

  public ServoState(
      long timeMs,
      double positionDeg,
      long positionRaw,
      @Nullable Double velocityRpm,
      @Nullable Double currentA,
      @Nullable Double voltageV,
      @Nullable Integer temperatureC,
      boolean torque,
      @Nullable Mode mode,
      @Nullable Boolean moving,
      List<String> errors,
      @Nullable Goal goal,
      @Nullable String owner) {
    this(
        timeMs,
        positionDeg,
        positionRaw,
        velocityRpm,
        currentA,
        voltageV,
        temperatureC,
        torque,
        mode,
        moving,
        errors,
        goal,
        owner,
        JointType.ROTARY);
  }

  public ServoState(
      long timeMs,
      double positionDeg,
      long positionRaw,
      @Nullable Double velocityRpm,
      @Nullable Double currentA,
      @Nullable Double voltageV,
      @Nullable Integer temperatureC,
      boolean torque,
      @Nullable Mode mode,
      @Nullable Boolean moving,
      List<String> errors) {
    this(
        timeMs,
        positionDeg,
        positionRaw,
        velocityRpm,
        currentA,
        voltageV,
        temperatureC,
        torque,
        mode,
        moving,
        errors,
        null,
        null);
  }

  /**
   * The goal of the servo's mode.
   *
   * @param value the joint's degrees, rpm or amperes; in PWM mode it is {@code raw}
   */
  public record Goal(double value, long raw) {}
}
