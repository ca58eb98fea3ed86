package dev.tendon.mqtt.internal;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.mqttclient.NodeBroker;

/** The settings whose change makes the bridge connect anew. */
record ConnectionSettings(String node, BrokerSettings broker, boolean embedded) {
  static ConnectionSettings of(Settings settings) {
    return new ConnectionSettings(
        settings.node(), NodeBroker.of(settings), settings.broker().urls().isEmpty());
  }

  /** What each of the node's topics starts with. */
  String prefix() {
    return "tendon/" + node + "/";
  }
}
