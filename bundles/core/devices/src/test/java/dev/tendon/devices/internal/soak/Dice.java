package dev.tendon.devices.internal.soak;

import java.util.List;
import java.util.SplittableRandom;

/** Every choice of a run, from its seed. */
final class Dice {
  private final SplittableRandom random;

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  long between(long least, long bound) {
    return random.nextLong(least, bound);
  }

  double within(double least, double bound) {
    return random.nextDouble(least, bound);
  }

  <T> T anyOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }
}
