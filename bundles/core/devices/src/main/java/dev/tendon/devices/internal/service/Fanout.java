package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Hands what a message gives a group to each of its members. */
final class Fanout {
  private Fanout() {}

  /** A servo that is named more than once gets all its keys. Two values for one key are refused. */
  static <V> Map<String, Map<String, V>> toMembers(
      Map<String, Map<String, V>> byName, Function<String, List<String>> members) {
    Map<String, Map<String, V>> byServo = new LinkedHashMap<>();
    byName.forEach(
        (name, values) -> {
          for (String servo : members.apply(name)) {
            byServo.merge(servo, values, (earlier, later) -> merged(servo, earlier, later));
          }
        });
    return byServo;
  }

  private static <V> Map<String, V> merged(
      String servo, Map<String, V> earlier, Map<String, V> later) {
    Map<String, V> all = new LinkedHashMap<>();
    for (Map<String, V> values : List.of(earlier, later)) {
      values.forEach(
          (typed, value) -> {
            String key = Names.key(typed);
            if (all.containsKey(key) && !Objects.equals(all.get(key), value)) {
              throw new TendonException(
                  ErrorCode.BAD_REQUEST,
                  "%s is given %s twice, as %s and as %s, since a group names it too; give it once"
                      .formatted(
                          servo, Text.quote(key), Text.quote(all.get(key)), Text.quote(value)));
            }
            all.put(key, value);
          });
    }
    return all;
  }
}
