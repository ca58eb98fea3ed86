package dev.tendon.motion.internal.sequence;

import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One servo's command in a step, as far as a sequence must understand it. Whether it is a good
 * command is for the robot to say.
 *
 * @param values under their proper keys
 */
record StepCommand(Map<String, Object> values) {
  static final String TORQUE = "torque";
  static final String MODE = "mode";
  static final String POSITION = "position_";
  static final String VELOCITY = "velocity_";
  static final String TIMEOUT = "timeout_ms";
  static final String EXPIRY = "expires_at_ms";
  private static final Set<String> NO_MOTION = Set.of("led", EXPIRY);

  Optional<Boolean> torque() {
    return values.containsKey(TORQUE)
        ? Optional.of(Values.flag(values.get(TORQUE), TORQUE))
        : Optional.empty();
  }

  Optional<String> key(String prefix) {
    return values.keySet().stream().filter(key -> key.startsWith(prefix)).findFirst();
  }

  Optional<String> goalKey() {
    return key(POSITION).or(() -> key(VELOCITY)).or(() -> key("current_")).or(() -> key("pwm_"));
  }

  double number(String key) {
    return Values.number(values.get(key), key);
  }

  /** Whether it makes the servo one of the sequence's joints. A light does not. */
  boolean drives() {
    return !NO_MOTION.containsAll(values.keySet());
  }

  StepCommand with(String key, Object value) {
    Map<String, Object> changed = new LinkedHashMap<>(values);
    changed.put(key, value);
    return new StepCommand(changed);
  }

  StepCommand withoutGoal() {
    Map<String, Object> rest = new LinkedHashMap<>(values);
    goalKey().ifPresent(rest::remove);
    rest.remove(TIMEOUT);
    return new StepCommand(rest);
  }
}
