package dev.tendon.devices.internal.soak;

import java.util.List;

/**
 * The servos, buses and adapters of one run. Any 240 seeds in a row give every combination.
 *
 * @param wireMs about the longest that a cycle takes on a clean line with a perfect adapter
 * @param mechanisms whether it has gears, a linear joint, twin motors and a joint that holds at a
 *     stop
 */
record Layout(
    List<Datasheet> servos,
    int buses,
    int baud,
    double rateHz,
    int wireMs,
    Adapter adapter,
    boolean mechanisms) {
  private static final int FTDI_LATENCY_MS = 16;

  /**
   * @param clamped whether the port claims a higher rate than the wire runs at
   */
  record Adapter(int latencyMs, boolean clamped, int connectors) {
    static final Adapter PERFECT = new Adapter(0, false, 1);

    static Adapter of(long seed) {
      long flaws = (seed % 10 * 3 + seed / 10) % 8;
      return new Adapter(
          (flaws & 1) == 0 ? 0 : FTDI_LATENCY_MS, (flaws & 2) != 0, (flaws & 4) == 0 ? 1 : 2);
    }
  }

  static Layout of(long seed, Adapter adapter, boolean mechanisms) {
    List<Datasheet> servos = seed % 2 == 1 ? Datasheet.EVERY_FAMILY : Datasheet.FAST_READERS;
    return switch ((int) (seed / 2 % 5)) {
      case 0 -> new Layout(servos, 1, 4_000_000, 1000, 2, adapter, mechanisms);
      case 1 -> new Layout(servos, 1, 1_000_000, Double.POSITIVE_INFINITY, 4, adapter, mechanisms);
      case 2 -> new Layout(servos, 1, 1_000_000, 100, 10, adapter, mechanisms);
      case 3 -> new Layout(servos, 1, 57_600, 100, 50, adapter, mechanisms);
      default -> new Layout(servos, 2, 2_000_000, 200, 5, adapter, mechanisms);
    };
  }

  /**
   * About the longest that a cycle takes on a clean line. It may read each connector twice, and the
   * buses share one thread here.
   */
  int cycleMs() {
    return wireMs * (mechanisms ? 6 : 5) / 5
        + 2 * buses * adapter.connectors() * adapter.latencyMs();
  }

  /** The rate that the node is told to use: a third too high, as 4 Mbps is on a CH340. */
  int claimedBaud() {
    return adapter.clamped() ? baud / 3 * 4 : baud;
  }

  /** Interleaved, also where odd and even IDs are on different buses. */
  int firstConnectorOf(int id) {
    return 1 + id / 2 % adapter.connectors();
  }
}
