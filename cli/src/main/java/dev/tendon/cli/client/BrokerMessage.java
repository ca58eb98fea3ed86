package dev.tendon.cli.client;

import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Values;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message from the broker.
 *
 * @param data null for what is not JSON: others may publish anything on a shared broker
 */
record BrokerMessage(String topic, @Nullable Object data) {
  static final BrokerMessage NONE = new BrokerMessage("", null);

  static BrokerMessage of(String topic, byte[] payload) {
    try {
      return new BrokerMessage(topic, Json.parse(payload));
    } catch (TendonException e) {
      return new BrokerMessage(topic, null);
    }
  }

  /** Empty for what is not a JSON object. */
  Map<String, Object> object() {

    return data instanceof Map ? Values.object(data, topic) : Map.of();
  }
}
