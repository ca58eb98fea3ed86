package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns the payloads of the three {@code set} topics into commands by servo name. */
final class CommandPayloads {
  private static final List<String> GROUP_KEYS = List.of("servos", "timeout_ms", "expires_at_ms");

  private CommandPayloads() {}

  /** The limits at the top apply to each command that has none of its own. */
  static Map<String, Map<String, Object>> ofGroup(Map<String, Object> body) {
    Map<String, Object> shared = Values.withKeys(body, GROUP_KEYS);
    if (!shared.containsKey("servos")) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "servos is missing; send {\"servos\": {\"NAME\": {\"torque\": true}}}");
    }
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    Values.object(shared.remove("servos"), "servos")
        .forEach(
            (servo, typed) -> {
              Map<String, Object> command =
                  Values.object(typed, "the command for " + Text.quote(servo));
              shared.forEach(
                  (key, value) -> {
                    if (command.keySet().stream().map(Names::key).noneMatch(key::equals)) {
                      command.put(key, value);
                    }
                  });
              commands.put(servo, command);
            });
    return commands;
  }
}
