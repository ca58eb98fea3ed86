package dev.tendon.api.config;

/**
 * One bus.
 *
 * @param transport the scheme of the transport, which alone understands {@code address}
 * @param baud 0 to find it by trying
 * @param baudLine the line of {@code tendon.yaml} that fixes the baud rate, or 0 if none does
 * @param rateHz infinite for as fast as the wire allows
 * @param protocol the name of the protocol that it speaks, such as {@code 2}
 */
public record BusSettings(
    String name,
    String transport,
    String address,
    int baud,
    int baudLine,
    double rateHz,
    String protocol) {
  /** A bus that speaks Protocol 2.0. */
  public BusSettings(
      String name, String transport, String address, int baud, int baudLine, double rateHz) {
    this(name, transport, address, baud, baudLine, rateHz, "2");
  }
}
