package dev.tendon.motion.internal.curve;

import java.util.ArrayList;
import java.util.List;

/**
 * One joint's way along evenly spaced positions, from rest to rest. How far along it is depends on
 * the time alone, by the minimum-jerk law, so joints with as many positions keep in step.
 */
public final class Glide {
  private static final int FEWEST_KNOTS = 64;
  // At its fastest the law passes 1.875 positions in the time of one.
  private static final int KNOTS_PER_POSITION = 2;

  // Over one second.
  private final List<Knot> knots = new ArrayList<>();

  /** Takes two positions or more. */
  public Glide(List<Double> positions) {
    int last = positions.size() - 1;
    // These knots count steps along the path where others count seconds.
    List<Knot> path = new ArrayList<>();
    for (int i = 0; i <= last; i++) {
      path.add(new Knot(i, positions.get(i), slope(positions, i)));
    }
    Segment law = new Segment(new Knot(0, 0, 0), new Knot(1, last, 0), Segment.Shape.MINIMUM_JERK);
    int count = Math.max(FEWEST_KNOTS, KNOTS_PER_POSITION * last);
    for (int i = 0; i <= count; i++) {
      double seconds = (double) i / count;
      double along = law.position(seconds);
      int step = Math.min((int) along, last - 1);
      Segment piece = new Segment(path.get(step), path.get(step + 1), Segment.Shape.CUBIC);
      knots.add(
          new Knot(seconds, piece.position(along), piece.velocity(along) * law.velocity(seconds)));
    }
  }

  /** That of the parabola through three neighbours, cut down so that no position is overshot. */
  private static double slope(List<Double> positions, int at) {
    int last = positions.size() - 1;
    if (last == 1) {
      return positions.get(1) - positions.get(0);
    }
    int middle = Math.max(1, Math.min(at, last - 1));
    double before = positions.get(middle) - positions.get(middle - 1);
    double after = positions.get(middle + 1) - positions.get(middle);
    double slope = (before + after) / 2 + (at - middle) * (after - before);
    double in = at == last ? after : before;
    double out = at == 0 ? before : after;
    double steepest = 3 * Math.min(Math.abs(in), Math.abs(out));
    return slope * in <= 0 || slope * out <= 0
        ? 0
        : Math.copySign(Math.min(Math.abs(slope), steepest), slope);
  }

  /** Its peak speed if it takes one second. */
  public double peakSpeed() {
    return knots.stream().mapToDouble(knot -> Math.abs(knot.velocityDegS())).max().orElseThrow();
  }

  public List<Knot> knots(double startSeconds, double seconds) {
    return knots.stream()
        .map(
            knot ->
                new Knot(
                    startSeconds + knot.seconds() * seconds,
                    knot.positionDeg(),
                    knot.velocityDegS() / seconds))
        .toList();
  }
}
