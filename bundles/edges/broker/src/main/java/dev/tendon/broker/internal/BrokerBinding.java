package dev.tendon.broker.internal;

import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings whose change restarts the broker. */
record BrokerBinding(String bind, int port, @Nullable Login login) {
  /** Empty when the node uses an outside broker. */
  static Optional<BrokerBinding> of(Settings settings) {
    return settings.broker().urls().isEmpty()
        ? Optional.of(new BrokerBinding(settings.bind(), settings.mqttPort(), settings.login()))
        : Optional.empty();
  }
}
