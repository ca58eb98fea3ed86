package dev.tendon.cli.client;

import dev.tendon.api.TendonException;
import dev.tendon.support.Values;
import dev.tendon.support.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message from the broker. */
record Message(String topic, byte[] payload) {
  /** Null for what is not JSON: others may publish anything on a shared broker. */
  @Nullable Object data() {
    try {
      return Json.parse(payload);
    } catch (TendonException e) {
      return null;
    }
  }

  /** Empty for what is not a JSON object. */
  Map<String, Object> object() {
    Object data = data();
    return data instanceof Map ? Values.object(data, topic) : Map.of();
  }
}
