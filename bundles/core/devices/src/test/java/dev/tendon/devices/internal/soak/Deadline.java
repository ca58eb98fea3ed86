package dev.tendon.devices.internal.soak;

/**
 * How long a wrong state may last. It counts only frames in which the node has heard the servo, and
 * time in which the node has run.
 */
final class Deadline {
  private static final int FRAMES = 6;

  private static final int FRAMES_ON_A_FAULTY_LINE = 50;
  private static final long NANOS_ON_A_FAULTY_LINE = 1500 * Conditions.MS;

  private final Conditions conditions;
  private final long nanos;
  private int frames;
  private long since;
  private long ranBefore;

  Deadline(Conditions conditions) {
    this(conditions, 20);
  }

  /** {@code millis} holds on a clean line. */
  Deadline(Conditions conditions, long millis) {
    nanos = millis * Conditions.MS;
    this.conditions = conditions;
  }

  /** Called at each frame that holds the servo. */
  boolean missed(boolean wrong) {
    if (!wrong) {
      frames = 0;
      return false;
    }
    if (frames++ == 0) {
      since = conditions.now();
      ranBefore = conditions.ran();
    }
    long lasted = conditions.ran() - ranBefore;
    return conditions.lineCleanSince(since)
        ? frames > FRAMES && lasted > nanos
        : frames > FRAMES_ON_A_FAULTY_LINE && lasted > NANOS_ON_A_FAULTY_LINE;
  }
}
