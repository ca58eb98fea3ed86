package dev.tendon.motion.internal.request;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An object of a request, under its proper keys. A null value counts as left out. */
public final class MotionArguments {
  private final String what;
  private final Map<String, Object> values;

  public MotionArguments(@Nullable Object typed, String what, List<String> keys) {
    this.what = what;
    values = Values.withKeys(Values.object(typed, what), keys);
  }

  public boolean has(String key) {
    return values.get(key) != null;
  }

  public Object get(String key) {
    return Optional.ofNullable(values.get(key))
        .orElseThrow(() -> refusal(what + " needs '" + key + "'; add it"));
  }

  public String text(String key) {
    return Values.text(get(key), key);
  }

  public boolean flag(String key) {
    return has(key) && Values.flag(get(key), key);
  }

  public OptionalDouble number(String key, double min, double max) {
    if (!has(key)) {
      return OptionalDouble.empty();
    }
    return OptionalDouble.of(within(Values.number(get(key), key), key, min, max));
  }

  public static double within(double number, String what, double min, double max) {
    if (number < min || number > max) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "%s must be from %s to %s, not %s"
              .formatted(what, Text.number(min), Text.number(max), Text.number(number)));
    }
    return number;
  }

  /** Those of these keys that are given. */
  Map<String, Object> only(List<String> keys) {
    Map<String, Object> some = new LinkedHashMap<>(values);
    some.keySet().removeIf(key -> !keys.contains(key) || !has(key));
    return some;
  }

  /** The joints that {@link #names} stand for, each once. */
  public List<String> joints(String key, Robot robot) {
    return names(key).stream().flatMap(name -> robot.members(name).stream()).distinct().toList();
  }

  /** One or more different names, as a list or as text with commas. */
  public List<String> names(String key) {
    List<?> items = get(key) instanceof List<?> list ? list : List.of(text(key).split(",", -1));
    List<String> names = items.stream().map(item -> Values.text(item, "a name in " + key)).toList();
    if (names.isEmpty() || Set.copyOf(names).size() < names.size()) {
      throw refusal(key + " must name at least one servo, and each only once");
    }
    return names;
  }

  /** Which of these keys, one quantity in different units, is given. */
  public Optional<String> oneOf(Collection<String> keys) {
    List<String> given = keys.stream().filter(this::has).sorted().toList();
    if (given.size() > 1) {
      throw refusal(what + " has " + String.join(" and ", given) + "; give only one");
    }
    return given.stream().findFirst();
  }

  public static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
