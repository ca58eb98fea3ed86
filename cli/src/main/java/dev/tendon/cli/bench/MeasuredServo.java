package dev.tendon.cli.bench;

import dev.tendon.text.Values;
import java.util.Map;
import java.util.function.ToLongFunction;

/** A servo that the node reads, as it was before the measurements. */
record MeasuredServo(
    String name,
    String bus,
    int id,
    int baud,
    String model,
    int positionAt,
    int goalAt,
    long position,
    long centre,
    boolean torque,
    long returnDelayNanos) {
  /** Goals stay within this many pulses of where a servo stood. */
  static final int SWING = 32;

  static MeasuredServo of(Map<String, Object> facts, long returnDelayNanos) {
    ToLongFunction<String> number = key -> Values.raw(facts.get(key), key);
    return new MeasuredServo(
        String.valueOf(facts.get("name")),
        String.valueOf(facts.get("bus")),
        (int) number.applyAsLong("id"),
        (int) number.applyAsLong("baud"),
        String.valueOf(facts.get("model")),
        (int) number.applyAsLong("position_at"),
        (int) number.applyAsLong("goal_at"),
        number.applyAsLong("position"),
        number.applyAsLong("centre"),
        Values.flag(facts.get("torque"), "torque"),
        returnDelayNanos);
  }

  /** The goal of that number. Goals lean to the centre, away from the ends of the turn. */
  long goal(int number) {
    return position + (position > centre ? -1 : 1) * (1L + number % SWING);
  }
}
