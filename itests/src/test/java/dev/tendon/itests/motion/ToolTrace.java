package dev.tendon.itests.motion;

import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Where the simulated shafts of a Manipulator-H put its tool, also between two packets. */
final class ToolTrace implements SimListener {
  private static final int JOINTS = 6;
  private static final double[] PULSES_PER_REV = {501923, 501923, 501923, 501923, 303750, 303750};
  private static final int[] AXES = {2, 1, 1, 0, 1, 0};
  private static final double[][] ORIGINS = {
    {0, 0, 0.126}, {0, 0.069, 0.033}, {0.03, -0.0115, 0.264},
    {0.195, -0.0575, 0.03}, {0.063, 0.045, 0}, {0.123, -0.045, 0}
  };

  private final List<SimServo> servos;
  private final List<Stride> strides = new ArrayList<>();
  private boolean newPacket = true;

  /** What one packet set going, in pulses and pulses a second. */
  static final class Stride {
    final double[] from = new double[JOINTS];
    final double[] to = new double[JOINTS];
    final double[] speed = new double[JOINTS];

    /** The tool at each 0.1 ms until all shafts stand. */
    List<double[]> way() {
      List<double[]> way = new ArrayList<>();
      double[] at = from.clone();
      while (!Arrays.equals(at, to)) {
        for (int i = 0; i < JOINTS; i++) {
          double reach = speed[i] * 1e-4;
          at[i] = Math.max(at[i] - reach, Math.min(at[i] + reach, to[i]));
        }
        way.add(tool(at));
      }
      return way;
    }
  }

  ToolTrace(SimBus bus) {
    servos = IntStream.rangeClosed(1, JOINTS).mapToObj(bus::servo).toList();
    bus.addListener(this);
  }

  double[] shafts() {
    return servos.stream().mapToDouble(SimServo::shaftPosition).toArray();
  }

  /** What has been set going since the last call. */
  synchronized List<Stride> take() {
    List<Stride> taken = List.copyOf(strides);
    strides.clear();
    newPacket = true;
    return taken;
  }

  static double[] tool(double[] pulses) {
    double[] point = new double[3];
    for (int i = JOINTS - 1; i >= 0; i--) {
      double angle = 2 * Math.PI * pulses[i] / PULSES_PER_REV[i];
      int a = (AXES[i] + 1) % 3;
      int b = (AXES[i] + 2) % 3;
      double turned = point[a] * Math.cos(angle) - point[b] * Math.sin(angle);
      point[b] = point[a] * Math.sin(angle) + point[b] * Math.cos(angle);
      point[a] = turned;
      for (int k = 0; k < 3; k++) {
        point[k] += ORIGINS[i][k];
      }
    }
    return point;
  }

  @Override
  public synchronized void received(Journal.Packet packet) {
    newPacket = true;
  }

  @Override
  public synchronized void steered(
      SimServo servo, long nanos, double from, double to, double speed) {
    int joint = servos.indexOf(servo);
    if (joint < 0 || speed == 0) {
      return;
    }
    if (newPacket) {
      Stride next = new Stride();
      System.arraycopy(shafts(), 0, next.from, 0, JOINTS);
      System.arraycopy(next.from, 0, next.to, 0, JOINTS);
      strides.add(next);
      newPacket = false;
    }
    Stride stride = strides.get(strides.size() - 1);
    stride.to[joint] = to;
    stride.speed[joint] = speed;
  }
}
