package dev.tendon.cli.client;

import dev.tendon.api.TendonException;
import dev.tendon.support.Values;
import dev.tendon.support.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message from the broker.
 *
 * @param data null for what is not JSON: others may publish anything on a shared broker
 */
record Message(String topic, @Nullable Object data) {
  static final Message NONE = new Message("", null);

  static Message of(String topic, byte[] payload) {
    try {
      return new Message(topic, Json.parse(payload));
    } catch (TendonException e) {
      return new Message(topic, null);
    }
  }

  /** Empty for what is not a JSON object. */
  Map<String, Object> object() {

    return data instanceof Map ? Values.object(data, topic) : Map.of();
  }
}
