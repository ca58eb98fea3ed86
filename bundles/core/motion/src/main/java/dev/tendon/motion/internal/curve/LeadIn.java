package dev.tendon.motion.internal.curve;

/**
 * A curve's first segment, which starts wherever the joint is and at whatever speed it has.
 *
 * <p>One long polynomial would carry a fast joint far past its goal before it turned back. Where it
 * would, the start speed is shed by a short brake, which is added to a segment that starts at rest.
 */
record LeadIn(Segment travel, Segment brake) {
  private static final double BRAKING_SECONDS = 0.3;
  private static final int SAMPLES = 64;
  private static final double ROUNDING_DEG = 1e-9;

  static LeadIn of(double positionDeg, double velocityDegS, Knot to, Segment.Shape shape) {
    LeadIn whole = braking(to.seconds(), positionDeg, velocityDegS, to, shape);
    if (to.seconds() <= BRAKING_SECONDS) {
      return whole;
    }
    LeadIn brief = braking(BRAKING_SECONDS, positionDeg, velocityDegS, to, shape);
    return whole.detour() <= brief.detour() + ROUNDING_DEG ? whole : brief;
  }

  private static LeadIn braking(
      double seconds, double positionDeg, double velocityDegS, Knot to, Segment.Shape shape) {
    double distance = velocityDegS * seconds / 2;
    return new LeadIn(
        new Segment(new Knot(0, positionDeg + distance, 0), to, shape),
        new Segment(new Knot(0, -distance, velocityDegS), new Knot(seconds, 0, 0), shape));
  }

  double position(double seconds) {
    return travel.position(seconds) + brake.position(seconds);
  }

  double velocity(double seconds) {
    return travel.velocity(seconds) + brake.velocity(seconds);
  }

  /** How far it strays outside the stretch between its ends. */
  private double detour() {
    double low = Math.min(position(0), travel.to().positionDeg());
    double high = Math.max(position(0), travel.to().positionDeg());
    double furthest = 0;
    for (int i = 1; i <= SAMPLES; i++) {
      for (double span : new double[] {brake.length(), travel.length()}) {
        double position = position(span * i / SAMPLES);
        furthest = Math.max(furthest, Math.max(low - position, position - high));
      }
    }
    return furthest;
  }
}
