package dev.tendon.mqtt.internal;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import java.util.List;

/** The settings whose change makes the bridge connect anew. */
record Target(String node, BrokerSettings broker, boolean embedded) {
  static Target of(Settings settings) {
    if (!settings.broker().urls().isEmpty()) {
      return new Target(settings.node(), settings.broker(), false);
    }
    String host =
        switch (settings.bind()) {
          case "0.0.0.0", "::", "[::]" -> "127.0.0.1";
          default -> settings.bind();
        };
    List<String> urls = List.of("tcp://" + host + ":" + settings.mqttPort());
    return new Target(
        settings.node(), new BrokerSettings(urls, settings.login(), null, null, null), true);
  }

  /** What each of the node's topics starts with. */
  String prefix() {
    return "tendon/" + node + "/";
  }
}
