package dev.tendon.controller.diffdrive.internal;

/** Where a base is, seen from its start: x ahead, y to the left, and the heading anticlockwise. */
final class Odometry {
  private double x;
  private double y;
  private double heading;

  /** Goes along one arc. Its chord points half way between the two headings. */
  void advance(double distance, double turn) {
    double half = turn / 2;
    double chord = half == 0 ? distance : distance * Math.sin(half) / half;
    x += chord * Math.cos(heading + half);
    y += chord * Math.sin(heading + half);
    heading += turn;
  }

  double x() {
    return x;
  }

  double y() {
    return y;
  }

  /** It counts on through whole turns. */
  double heading() {
    return heading;
  }
}
