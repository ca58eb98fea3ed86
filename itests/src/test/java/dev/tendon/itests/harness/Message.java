package dev.tendon.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.formats.json.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An MQTT message. A path such as {@code data/servos/0/id} leads into its JSON.
 *
 * @param topic without {@code tendon/<node>/}
 */
public record Message(String topic, String text, boolean retained) {
  public @Nullable Object json() {
    return Json.parse(text);
  }

  /** The value at a path, or null if there is none. Whole numbers are longs. */
  public @Nullable Object at(String path) {
    Object value = json();
    for (String step : path.isEmpty() ? new String[0] : path.split("/", -1)) {
      if (value instanceof List<?> list) {
        int index = Integer.parseInt(step);
        value = index < list.size() ? list.get(index) : null;
      } else {
        value = value instanceof Map<?, ?> map ? map.get(step) : null;
      }
    }
    return value;
  }

  /** The number at a path, or NaN if there is none. */
  public double number(String path) {
    return at(path) instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  public String string(String path) {
    return String.valueOf(at(path));
  }

  /** Asserts that this response says {@code ok}. */
  public Message ok() {
    assertThat(string("status")).as(text).isEqualTo("ok");
    return this;
  }

  /** Asserts that this response is an error with that code, and returns the error's message. */
  public String refused(String code) {
    assertThat(string("error/code")).as(text).isEqualTo(code);
    return string("error/message");
  }
}
