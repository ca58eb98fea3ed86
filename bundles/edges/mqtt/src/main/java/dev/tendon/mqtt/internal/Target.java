package dev.tendon.mqtt.internal;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.support.net.NodeBroker;

/** The settings whose change makes the bridge connect anew. */
record Target(String node, BrokerSettings broker, boolean embedded) {
  static Target of(Settings settings) {
    return new Target(settings.node(), NodeBroker.of(settings), settings.broker().urls().isEmpty());
  }

  /** What each of the node's topics starts with. */
  String prefix() {
    return "tendon/" + node + "/";
  }
}
