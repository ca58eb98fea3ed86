package dev.tendon.devices.internal.cycle;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.robot.LineTap;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.line.Line;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The transports and the protocol engine that are present now. They come and go while buses run.
 */
public final class Plugs {
  private final List<Transport> transports = new CopyOnWriteArrayList<>();
  private final List<Protocol> protocols = new CopyOnWriteArrayList<>();

  public void add(Transport transport) {
    transports.add(transport);
  }

  public void add(Protocol protocol) {
    protocols.add(protocol);
  }

  public void remove(Transport transport) {
    transports.remove(transport);
  }

  public void remove(Protocol protocol) {
    protocols.remove(protocol);
  }

  Line open(BusSettings bus, int baud, List<LineTap> taps) throws IOException {
    Transport transport =
        transports.stream()
            .filter(each -> each.scheme().equals(bus.transport()))
            .findFirst()
            .orElseThrow(() -> new Missing("the " + bus.transport() + " transport"));
    Protocol protocol =
        protocols.stream().findFirst().orElseThrow(() -> new Missing("the protocol engine"));
    return new Line(transport, protocol, bus.address(), baud, taps);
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
