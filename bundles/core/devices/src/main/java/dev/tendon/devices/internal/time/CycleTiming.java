package dev.tendon.devices.internal.time;

/** How long one bus's cycles usually take. Any thread may ask. */
public interface CycleTiming {
  /** From one cycle to the next. */
  long cycleNanos();

  /** A longer time between two cycles means that the bus was held up. */
  long longestUsualGapNanos();

  /** How long a cycle takes when nothing holds it up. */
  long usualCost();
}
