package dev.tendon.motion.internal.curve;

/** A polynomial from one knot to the next. Before and after it, the joint is at those knots. */
record Segment(Knot from, Knot to, Shape shape) {
  enum Shape {
    CUBIC,
    /** The quintic with no acceleration at either end. */
    MINIMUM_JERK
  }

  double length() {
    return to.seconds() - from.seconds();
  }

  double position(double seconds) {
    if (seconds >= to.seconds()) {
      return to.positionDeg();
    }
    double u = Math.max(0, seconds - from.seconds()) / length();
    double rest = 1 - u;
    boolean cubic = shape == Shape.CUBIC;
    // Hermite's basis: the weights of the distance, and of the velocity at each end.
    double distance = cubic ? u * u * (3 - 2 * u) : u * u * u * (10 - 15 * u + 6 * u * u);
    double leaving = u * rest * rest * (cubic ? 1 : rest * (1 + 3 * u));
    double arriving = -rest * u * u * (cubic ? 1 : u * (4 - 3 * u));
    return from.positionDeg()
        + distance * (to.positionDeg() - from.positionDeg())
        + length() * (leaving * from.velocityDegS() + arriving * to.velocityDegS());
  }

  double velocity(double seconds) {
    if (seconds >= to.seconds()) {
      return to.velocityDegS();
    }
    double u = Math.max(0, seconds - from.seconds()) / length();
    double rest = 1 - u;
    boolean cubic = shape == Shape.CUBIC;
    double distance = cubic ? 6 * u * rest : 30 * u * u * rest * rest;
    double leaving = rest * (1 - 3 * u) * (cubic ? 1 : rest * (1 + 5 * u));
    double arriving = u * (3 * u - 2) * (cubic ? 1 : u * (6 - 5 * u));
    return distance * (to.positionDeg() - from.positionDeg()) / length()
        + leaving * from.velocityDegS()
        + arriving * to.velocityDegS();
  }
}
