package dev.tendon.ik;

import dev.tendon.urdf.Transform;
import dev.tendon.urdf.Vector3;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How long a straight move must take for the tool to keep to its line between the bus's cycles too.
 * A servo runs to each goal at its own top speed, so the joints reach theirs one after another and
 * the tool zigzags. How far it strays grows with the step, and so with the speed.
 */
public final class LineTiming {
  // Of the 0.5 mm that are promised. The rest is for the solver and the servos' pulses.
  private static final double ALLOWED_M = 0.00045;
  private static final double FASTEST_M_S = 0.25;
  // How late a cycle may come, which makes its step longer.
  private static final double LATENESS_S = 0.01;

  private final Arm arm;
  private final List<Drive> drives;
  private final Vector3 direction;

  /**
   * How a joint follows a stream of goals.
   *
   * @param team joints of one team set out together and at full speed, as those of one bus do
   * @param cycleSeconds the time between two goals
   * @param acceleration of its servo's ramp; infinite if it has none
   */
  public record Drive(String team, double cycleSeconds, double acceleration) {}

  private LineTiming(Arm arm, List<Drive> drives, Vector3 direction) {
    this.arm = arm;
    this.drives = drives;
    this.direction = direction;
  }

  /** For the points of a {@link StraightLine}, passed on a minimum-jerk curve. */
  public static double seconds(Arm arm, List<Drive> drives, List<double[]> points) {
    int steps = points.size() - 1;
    Vector3 line = arm.pose(points.get(steps)).position().minus(arm.pose(points.get(0)).position());
    // A tool that only turns is to stay at its point, so straying in any direction counts.
    LineTiming timing =
        new LineTiming(
            arm, drives, line.length() < ALLOWED_M ? Vector3.ZERO : line.times(1 / line.length()));
    double seconds = pace(0.5) * line.length() / FASTEST_M_S;
    for (int i = 0; i < steps; i++) {
      double pace = Math.max(pace((double) i / steps), pace((i + 1.0) / steps));
      double[] speeds = new double[arm.size()];
      for (int joint = 0; joint < speeds.length; joint++) {
        speeds[joint] = (points.get(i + 1)[joint] - points.get(i)[joint]) * steps * pace;
      }
      seconds = Math.max(seconds, timing.secondsAt(points.get(i), speeds));
    }
    return seconds;
  }

  /** The speed of a minimum-jerk curve of length and duration 1, where it has gone this share. */
  private static double pace(double share) {
    double low = 0;
    double high = 1;
    while (high - low > 1e-6) {
      double t = (low + high) / 2;
      if (t * t * t * (10 - 15 * t + 6 * t * t) < share) {
        low = t;
      } else {
        high = t;
      }
    }
    return 30 * Math.pow(low * (1 - low), 2);
  }

  /** {@code speeds} are what the joints would have here if the move took one second. */
  private double secondsAt(double[] positions, double[] speeds) {
    Transform[] frames = arm.newFrames();
    Vector3[] sideways = new Vector3[arm.size()];
    arm.rates(frames, arm.pose(positions, frames).position(), sideways, new Vector3[arm.size()]);
    Vector3 braking = Vector3.ZERO;
    double slowestCycle = 0;
    for (int i = 0; i < sideways.length; i++) {
      Drive drive = drives.get(i);
      sideways[i] = sideways[i].minus(direction.times(direction.dot(sideways[i]))).times(speeds[i]);
      // On a ramp a servo stays as far behind its goal as it needs to brake.
      braking = braking.plus(sideways[i].times(Math.abs(speeds[i]) / (2 * drive.acceleration())));
      slowestCycle = Math.max(slowestCycle, drive.cycleSeconds());
    }
    double stray = (zigzag(sideways, speeds) + skew(sideways)) * (slowestCycle + LATENESS_S);
    // The root of stray / seconds + braking / seconds^2 = ALLOWED_M.
    return (stray + Math.sqrt(stray * stray + 4 * ALLOWED_M * braking.length())) / (2 * ALLOWED_M);
  }

  /** For a step of one second. The tool is furthest from the line as one of the joints arrives. */
  private double zigzag(Vector3[] sideways, double[] speeds) {
    double furthest = 0;
    for (int arriving = 0; arriving < speeds.length; arriving++) {
      double time = Math.abs(speeds[arriving]) / arm.joint(arriving).velocity();
      Vector3 stray = Vector3.ZERO;
      for (int i = 0; i < speeds.length; i++) {
        double needed = Math.abs(speeds[i]) / arm.joint(i).velocity();
        stray = stray.plus(sideways[i].times(needed <= time ? 1 : time / needed));
      }
      furthest = Math.max(furthest, stray.length());
    }
    return furthest;
  }

  /** Teams keep no step with each other, so any of them may be a whole step ahead. */
  private double skew(Vector3[] sideways) {
    Map<String, Vector3> byTeam = new HashMap<>();
    for (int i = 0; i < sideways.length; i++) {
      byTeam.merge(drives.get(i).team(), sideways[i], Vector3::plus);
    }
    return byTeam.values().stream().mapToDouble(Vector3::length).sum() / 2;
  }
}
