package dev.tendon.controller.diffdrive.internal;

import static java.util.Objects.requireNonNull;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.Robot;
import dev.tendon.settings.controllers.DiffDriveParameters;
import dev.tendon.settings.controllers.RobotLookup;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a base's speeds in, and gives its odometry out. */
final class DiffDriveController implements Controller {
  private final ControllerSettings settings;
  private final Robot robot;
  private final Events events;
  private @Nullable DiffDriveParameters parameters;
  private @Nullable WheeledBase base;
  private boolean toldOfSaturation;

  DiffDriveController(ControllerSettings settings, Robot robot, Events events) {
    this.settings = settings;
    this.robot = robot;
    this.events = events;
  }

  @Override
  public String name() {
    return settings.name();
  }

  @Override
  public List<Claim> claims() {
    // Read at each start, since a group may have changed.
    parameters =
        DiffDriveParameters.read(RobotLookup.parametersOf(settings), new RobotLookup(robot));
    return Stream.concat(parameters.left().stream(), parameters.right().stream())
        .map(wheel -> new Claim(wheel, Quantity.VELOCITY))
        .toList();
  }

  @Override
  public void start(List<Joint> joints) {
    DiffDriveParameters given = requireNonNull(parameters);
    List<Wheel> wheels =
        joints.stream()
            .map(joint -> new Wheel(joint, robot.servo(joint.name()), given.wheelRadius()))
            .toList();
    base = new WheeledBase(given, wheels);
    toldOfSaturation = false;
  }

  @Override
  public List<String> inputs() {
    return List.of("linear_m_s", "angular_rad_s");
  }

  @Override
  public Optional<Duration> inputTimeout() {
    return Optional.of(requireNonNull(parameters).timeout());
  }

  /** A speed that is left out is 0, so a timeout halts it. */
  @Override
  public void input(double[] values) {
    requireNonNull(base)
        .steer(Double.isNaN(values[0]) ? 0 : values[0], Double.isNaN(values[1]) ? 0 : values[1]);
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    boolean saturated = requireNonNull(base).drive(dt, goals);
    if (saturated && !toldOfSaturation) {
      toldOfSaturation = true;
      events.publish(
          new Event(
              "controller_saturated",
              null,
              "the controller " + name() + " is held to its limits, and goes slower than asked"));
    }
  }

  @Override
  public List<String> outputs() {
    return List.of("x_m", "y_m", "heading_rad", "linear_m_s", "angular_rad_s");
  }

  @Override
  public void output(double[] values) {
    WheeledBase driven = requireNonNull(base);
    values[0] = driven.odometry().x();
    values[1] = driven.odometry().y();
    values[2] = driven.odometry().heading();
    values[3] = driven.measuredLinear();
    values[4] = driven.measuredAngular();
  }
}
