package dev.tendon.controller.diffdrive.internal;

import dev.tendon.settings.controllers.DiffDriveParameters;
import java.util.List;

/**
 * One run of a base with left and right wheels. Every limit scales its two speeds by one factor, so
 * that it keeps to the curve that was asked for.
 */
final class WheeledBase {
  // Far above any wheel's speed, and small enough for sums of speeds to stay finite.
  private static final double LARGEST_INPUT = 1e6;

  private final DiffDriveParameters parameters;
  private final List<Wheel> wheels;
  private final int leftCount;
  // For each wheel: its share of the base's travel, and of the base's turning.
  private final double[] linearShare;
  private final double[] angularShare;
  private final Odometry odometry = new Odometry();
  private double wantedLinear;
  private double wantedAngular;
  private double measuredLinear;
  private double measuredAngular;

  /** {@code wheels} are the left ones, then the right ones. */
  WheeledBase(DiffDriveParameters parameters, List<Wheel> wheels) {
    this.parameters = parameters;
    this.wheels = wheels;
    leftCount = parameters.left().size();
    linearShare = new double[wheels.size()];
    angularShare = new double[wheels.size()];
    for (int i = 0; i < wheels.size(); i++) {
      int onItsSide = i < leftCount ? leftCount : wheels.size() - leftCount;
      linearShare[i] = 0.5 / onItsSide;
      angularShare[i] = (i < leftCount ? -1 : 1) / parameters.track() / onItsSide;
    }
  }

  void steer(double linear, double angular) {
    double factor = fit(LARGEST_INPUT, Math.max(Math.abs(linear), Math.abs(angular)));
    wantedLinear = linear * factor;
    wantedAngular = angular * factor;
  }

  /**
   * Reads the wheels, and moves their goals one step towards the speeds that were asked for.
   *
   * @param goals those in force, in radians a second, to be replaced
   * @return whether a speed limit or an end of travel holds it back
   */
  boolean drive(double dt, double[] goals) {
    measure();
    double linear = 0;
    double angular = 0;
    for (int i = 0; i < goals.length; i++) {
      linear += linearShare[i] * goals[i] * parameters.wheelRadius();
      angular += angularShare[i] * goals[i] * parameters.wheelRadius();
    }
    double allowed =
        Math.min(
            fitWheels(wantedLinear, wantedAngular),
            Math.min(
                fit(parameters.maxLinear(), wantedLinear),
                fit(parameters.maxAngular(), wantedAngular)));
    double linearGap = allowed * wantedLinear - linear;
    double angularGap = allowed * wantedAngular - angular;
    double part =
        Math.min(
            fit(parameters.linearAcceleration() * dt, linearGap),
            fit(parameters.angularAcceleration() * dt, angularGap));
    linear = allowed * wantedLinear - (1 - part) * linearGap;
    angular = allowed * wantedAngular - (1 - part) * angularGap;
    // A wheel's own limits do not wait for the ramp.
    double kept = fitWheels(linear, angular);
    for (int i = 0; i < goals.length; i++) {
      goals[i] = wheels.get(i).goalFor(kept * rimSpeed(i, linear, angular));
    }
    return allowed < 1;
  }

  private void measure() {
    double distance = 0;
    double turn = 0;
    measuredLinear = 0;
    measuredAngular = 0;
    for (int i = 0; i < wheels.size(); i++) {
      double rolled = wheels.get(i).rolled();
      double speed = wheels.get(i).rimSpeed();
      distance += linearShare[i] * rolled;
      turn += angularShare[i] * rolled;
      measuredLinear += linearShare[i] * speed;
      measuredAngular += angularShare[i] * speed;
    }
    odometry.advance(distance, turn);
  }

  private double rimSpeed(int wheel, double linear, double angular) {
    return linear + (wheel < leftCount ? -angular : angular) * parameters.track() / 2;
  }

  private double fitWheels(double linear, double angular) {
    double factor = 1;
    for (int i = 0; i < wheels.size(); i++) {
      double speed = rimSpeed(i, linear, angular);
      factor = Math.min(factor, fit(wheels.get(i).topRimSpeed(speed), speed));
    }
    return factor;
  }

  /** The factor, at most 1, that brings a value within a limit. */
  private static double fit(double limit, double value) {
    return Math.abs(value) > limit ? limit / Math.abs(value) : 1;
  }

  Odometry odometry() {
    return odometry;
  }

  double measuredLinear() {
    return measuredLinear;
  }

  double measuredAngular() {
    return measuredAngular;
  }
}
