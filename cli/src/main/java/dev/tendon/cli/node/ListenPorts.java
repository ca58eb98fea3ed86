package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.text.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Checks the ports that a node will listen on. */
final class ListenPorts {
  static final int DEFAULT_MQTT = 1883;
  private static final int NEIGHBOURS_TRIED = 200;

  private final int defaultMqtt;
  private final int defaultHttp;

  ListenPorts() {
    this(DEFAULT_MQTT, 8080);
  }

  ListenPorts(int defaultMqtt, int defaultHttp) {
    this.defaultMqtt = defaultMqtt;
    this.defaultHttp = defaultHttp;
  }

  /** A port, and the flag that sets it. */
  private record Listener(String what, String flag, int port, int defaultPort) {}

  void requireFree(Settings settings) {
    InetAddress address = address(settings.bind());
    for (Listener listener : listeners(settings)) {
      Optional<String> refusal = refusal(address, listener.port());
      if (refusal.isPresent()) {
        throw new TendonException(
            ErrorCode.BUSY,
            "The %s cannot listen on port %d of %s: %s. Choose another port with --%s%s."
                .formatted(
                    listener.what(),
                    listener.port(),
                    settings.bind(),
                    refusal.get(),
                    listener.flag(),
                    listener.flag().equals("mqtt-port")
                        ? ", or use a running broker with --broker URL"
                        : ""));
      }
    }
  }

  /** Adds a flag for each busy port that the user did not choose. */
  void moveBusyDefaults(Settings settings, Map<String, String> flags) {
    InetAddress address = address(settings.bind());
    for (Listener listener : listeners(settings)) {
      int port = listener.port();
      if (port == listener.defaultPort()
          && !flags.containsKey(listener.flag())
          && refusal(address, port).isPresent()) {
        IntStream.rangeClosed(port + 1, port + NEIGHBOURS_TRIED)
            .filter(next -> next != settings.mqttPort() && next != settings.httpPort())
            .filter(next -> refusal(address, next).isEmpty())
            .findFirst()
            .ifPresent(free -> flags.put(listener.flag(), Integer.toString(free)));
      }
    }
  }

  private List<Listener> listeners(Settings settings) {
    Listener mqtt = new Listener("MQTT broker", "mqtt-port", settings.mqttPort(), defaultMqtt);
    Listener http = new Listener("dashboard", "http-port", settings.httpPort(), defaultHttp);
    return settings.broker().urls().isEmpty() ? List.of(mqtt, http) : List.of(http);
  }

  private static InetAddress address(String bind) {
    try {
      InetAddress address = InetAddress.getByName(bind);
      if (refusal(address, 0).isEmpty()) {
        return address;
      }
    } catch (UnknownHostException unknown) {
      // The same cure as for another machine's address.
    }
    throw new TendonException(
        ErrorCode.BAD_REQUEST,
        Text.quote(bind)
            + " is not an address of this machine. Give --bind one that is, or 0.0.0.0 for all.");
  }

  private static Optional<String> refusal(InetAddress address, int port) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(address, port));
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT));
    }
  }
}
