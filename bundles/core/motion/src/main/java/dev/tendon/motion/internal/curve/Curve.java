package dev.tendon.motion.internal.curve;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** One joint's position over time from 0, continuous in velocity and ending at rest. Immutable. */
public final class Curve {
  private static final int SAMPLES = 32;

  private final LeadIn leadIn;
  private final List<Segment> rest;
  private final Knot fastestOfRest;

  private Curve(LeadIn leadIn, List<Segment> rest, Knot fastestOfRest) {
    this.leadIn = leadIn;
    this.rest = rest;
    this.fastestOfRest = fastestOfRest;
  }

  /** A minimum-jerk move to the first knot, then cubics through any others. */
  public static Curve approaching(Knot start, List<Knot> knots) {
    return of(start, knots, Segment.Shape.MINIMUM_JERK);
  }

  /** Cubics throughout, as ROS joins points that have velocities. */
  public static Curve through(Knot start, List<Knot> knots) {
    return of(start, knots, Segment.Shape.CUBIC);
  }

  private static Curve of(Knot start, List<Knot> knots, Segment.Shape first) {
    List<Segment> rest = new ArrayList<>();
    Knot fastest = knots.get(0);
    for (int i = 1; i < knots.size(); i++) {
      Segment segment = new Segment(knots.get(i - 1), knots.get(i), Segment.Shape.CUBIC);
      rest.add(segment);
      fastest = fastestIn(segment, segment::position, segment::velocity, fastest);
    }
    return new Curve(
        LeadIn.of(start.positionDeg(), start.velocityDegS(), knots.get(0), first), rest, fastest);
  }

  /** The same from another start. Quick, however many knots there are. */
  public Curve from(Knot start) {
    Segment travel = leadIn.travel();
    return new Curve(
        LeadIn.of(start.positionDeg(), start.velocityDegS(), travel.to(), travel.shape()),
        rest,
        fastestOfRest);
  }

  public Knot end() {
    return (rest.isEmpty() ? leadIn.travel() : rest.get(rest.size() - 1)).to();
  }

  /** Makes no garbage. */
  public double position(double seconds) {
    return leadsIn(seconds) ? leadIn.position(seconds) : segmentAt(seconds).position(seconds);
  }

  public Knot at(double seconds) {
    return new Knot(
        seconds,
        position(seconds),
        leadsIn(seconds) ? leadIn.velocity(seconds) : segmentAt(seconds).velocity(seconds));
  }

  /** Where it is fastest. Every segment is searched, however short. */
  public Knot fastest() {
    Knot braking = fastestIn(leadIn.brake(), leadIn::position, leadIn::velocity, fastestOfRest);
    return fastestIn(leadIn.travel(), leadIn::position, leadIn::velocity, braking);
  }

  private static Knot fastestIn(
      Segment span, DoubleUnaryOperator position, DoubleUnaryOperator velocity, Knot soFar) {
    Knot fastest = soFar;
    for (int i = 0; i <= SAMPLES; i++) {
      double seconds = span.from().seconds() + span.length() * i / SAMPLES;
      double speed = velocity.applyAsDouble(seconds);
      if (Math.abs(speed) > Math.abs(fastest.velocityDegS())) {
        fastest = new Knot(seconds, position.applyAsDouble(seconds), speed);
      }
    }
    return fastest;
  }

  private boolean leadsIn(double seconds) {
    return rest.isEmpty() || seconds < leadIn.travel().length();
  }

  private Segment segmentAt(double seconds) {
    int low = 0;
    int high = rest.size() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (seconds < rest.get(middle).to().seconds()) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return rest.get(low);
  }
}
