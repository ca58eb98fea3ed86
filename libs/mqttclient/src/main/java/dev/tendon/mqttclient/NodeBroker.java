package dev.tendon.mqttclient;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import java.util.List;

/** Finds the broker that a node's own clients connect to. */
public final class NodeBroker {
  private NodeBroker() {}

  /** The outside broker if there is one, else the embedded one with its login. */
  public static BrokerSettings of(Settings settings) {
    if (!settings.broker().urls().isEmpty()) {
      return settings.broker();
    }
    String host =
        switch (settings.bind()) {
          case "0.0.0.0", "::", "[::]" -> "127.0.0.1";
          default -> settings.bind();
        };
    List<String> urls = List.of("tcp://" + host + ":" + settings.mqttPort());
    return new BrokerSettings(urls, settings.login(), null, null, null);
  }
}
