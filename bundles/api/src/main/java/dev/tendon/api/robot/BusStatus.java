package dev.tendon.api.robot;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a bus is doing.
 *
 * @param reason why it is not connected, or what is amiss although it is
 * @param baud 0 while it is not known
 * @param rateHz the measured rate of the cycle
 * @param latencyMs the measured delay that the adapter or network adds to an exchange
 * @param counters totals since the bus was set up, such as {@code cycles} and {@code timeouts}
 */
public record BusStatus(
    State state,
    @Nullable String reason,
    int baud,
    double rateHz,
    double latencyMs,
    Map<String, Long> counters) {
  /** Who has the port. */
  public enum State {
    CONNECTED,
    DISCONNECTED,
    RELEASED
  }
}
