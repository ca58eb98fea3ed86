package dev.tendon.devices.internal.time;

/** The only source of time in this bundle, so that a test can run it in virtual time. */
public interface Clock {
  /** Nanoseconds from an arbitrary origin, as the links count their deadlines. */
  long nanos();

  /** Unix time, for timestamps and {@code expires_at_ms}. */
  long epochMillis();
}
