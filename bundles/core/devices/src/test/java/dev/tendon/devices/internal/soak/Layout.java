package dev.tendon.devices.internal.soak;

import java.util.List;

/**
 * The servos and buses of one run.
 *
 * @param cycleMs about the longest that a cycle takes on a clean line
 */
record Layout(List<Datasheet> servos, int buses, int baud, double rateHz, int cycleMs) {
  static Layout of(long seed) {
    List<Datasheet> servos = seed % 2 == 1 ? Datasheet.EVERY_FAMILY : Datasheet.FAST_READERS;
    return switch ((int) (seed / 2 % 5)) {
      case 0 -> new Layout(servos, 1, 4_000_000, 1000, 2);
      case 1 -> new Layout(servos, 1, 1_000_000, Double.POSITIVE_INFINITY, 4);
      case 2 -> new Layout(servos, 1, 1_000_000, 100, 10);
      case 3 -> new Layout(servos, 1, 57_600, 100, 50);
      default -> new Layout(servos, 2, 2_000_000, 200, 5);
    };
  }
}
