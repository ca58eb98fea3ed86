package dev.tendon.simulator;

/**
 * Sees what truly happens on a bus. Calls come in order under the bus's lock, with times from the
 * bus's clock. A listener must be quick and must not change the bus.
 */
public interface SimListener {
  /** A packet with a good checksum was on the line, whether or not a servo heard it. */
  default void received(Journal.Packet packet) {}

  /** A servo accepted a value for a register, directly or through an indirect address. */
  default void written(SimServo servo, long nanos, String register, long value) {}

  /** A servo refused a write with this error number, even if it sent no reply. */
  default void refused(SimServo servo, long nanos, int address, int error) {}

  /** A servo put this value in a reply, before any fault of the line. */
  default void read(SimServo servo, long nanos, String register, long value) {}

  /**
   * A shaft took a new course, and keeps to it until the next call, unless it has a {@link Load} or
   * is blocked.
   *
   * @param from its position now, as {@link SimServo#shaftPosition}
   * @param to where it will come to rest; infinite if it runs on
   * @param speed the speed that it aims for on the way, in pulses a second, never negative
   */
  default void steered(SimServo servo, long nanos, double from, double to, double speed) {}

  /** A servo lost its RAM to a reboot, a reset or a power cycle. */
  default void restarted(SimServo servo, long nanos) {}
}
