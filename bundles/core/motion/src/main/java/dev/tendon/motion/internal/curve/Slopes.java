package dev.tendon.motion.internal.curve;

import java.util.ArrayList;
import java.util.List;

/** Chooses the velocities that waypoints leave open. */
public final class Slopes {
  /** The velocity of a knot that has none yet. */
  public static final double OPEN = Double.NaN;

  private Slopes() {}

  /**
   * Gives each open knot the velocity of Fritsch and Butland's monotone cubic, which never
   * overshoots a knot. Open ends are at rest.
   */
  public static List<Knot> fill(List<Knot> knots) {
    List<Knot> filled = new ArrayList<>(knots);
    for (int i = 0; i < knots.size(); i++) {
      Knot knot = knots.get(i);
      if (Double.isNaN(knot.velocityDegS())) {
        boolean inner = i > 0 && i < knots.size() - 1;
        double velocity = inner ? between(knots.get(i - 1), knot, knots.get(i + 1)) : 0;
        filled.set(i, new Knot(knot.seconds(), knot.positionDeg(), velocity));
      }
    }
    return filled;
  }

  private static double between(Knot before, Knot knot, Knot after) {
    double timeIn = knot.seconds() - before.seconds();
    double timeOut = after.seconds() - knot.seconds();
    double slopeIn = (knot.positionDeg() - before.positionDeg()) / timeIn;
    double slopeOut = (after.positionDeg() - knot.positionDeg()) / timeOut;
    if (slopeIn * slopeOut <= 0) {
      return 0;
    }
    double weightIn = 2 * timeOut + timeIn;
    double weightOut = timeOut + 2 * timeIn;
    return (weightIn + weightOut) / (weightIn / slopeIn + weightOut / slopeOut);
  }
}
