package dev.tendon.devices.internal.bus;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.LineTap;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.registers.OpenLink;
import dev.tendon.devices.internal.servo.ServoRegistry;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The transports and protocols that are present now. They come and go while buses run. */
public final class Drivers {
  private record NamedProtocol(String name, Protocol protocol) {}

  private final List<Transport> transports = new CopyOnWriteArrayList<>();
  private final List<NamedProtocol> protocols = new CopyOnWriteArrayList<>();

  public void add(Transport transport) {
    transports.add(transport);
  }

  public void add(String name, Protocol protocol) {
    protocols.add(new NamedProtocol(name, protocol));
  }

  public void remove(Transport transport) {
    transports.remove(transport);
  }

  public void remove(Protocol protocol) {
    protocols.removeIf(each -> each.protocol().equals(protocol));
  }

  /** Opens a link with the transport and the protocol that the bus names, and no others. */
  OpenLink open(BusSettings bus, int baud, List<LineTap> taps, ServoRegistry registry)
      throws IOException {
    Transport transport =
        transports.stream()
            .filter(each -> bus.transport().equals(each.scheme()))
            .findFirst()
            .orElseThrow(() -> new Missing("the " + bus.transport() + " transport"));
    Protocol protocol =
        protocols.stream()
            .filter(each -> each.name().equals(bus.protocol()))
            .findFirst()
            .orElseThrow(() -> new Missing("the protocol engine of protocol " + bus.protocol()))
            .protocol();
    return new OpenLink(transport, protocol, bus.address(), baud, taps, registry);
  }

  /** A bundle is away, which is no fault of the line. */
  static final class Missing extends IOException {
    private static final long serialVersionUID = 1;

    Missing(String what) {
      super(
          "waiting for " + what + ", whose bundle is not running; the bundles operation says why");
    }
  }
}
