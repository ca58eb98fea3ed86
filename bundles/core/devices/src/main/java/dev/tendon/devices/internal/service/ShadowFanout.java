package dev.tendon.devices.internal.service;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.joint.TwinScale;
import dev.tendon.devices.internal.safety.TwinCheck;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives shadows their part of what is sent to their joints, and refuses what is sent to them alone.
 */
final class ShadowFanout {
  private static final String LED = "led";
  private static final String EXPIRY = "expires_at_ms";
  // These mean the same to both motors, so a message may name the shadow beside its joint.
  private static final Set<String> REPEATABLE = Set.of("torque", "mode");
  private static final Map<String, Role> RAW_GOALS =
      Map.of(
          "velocity_raw",
          Role.GOAL_VELOCITY,
          "current_raw",
          Role.GOAL_CURRENT,
          "pwm_raw",
          Role.GOAL_PWM);
  private static final Map<String, Role> RAW_CAPS =
      Map.of(
          "max_velocity_raw",
          Role.SPEED_CAP,
          "max_current_raw",
          Role.GOAL_CURRENT,
          "acceleration_raw",
          Role.ACCELERATION);

  private ShadowFanout() {}

  static Map<String, Map<String, Object>> commands(
      Map<String, Map<String, Object>> typed, ServoDirectory directory) {
    Map<String, Map<String, Object>> all = new LinkedHashMap<>(typed);
    typed.forEach(
        (name, keys) -> {
          String joint = directory.shadowed(name);
          if (joint != null && !isHarmless(keys, typed.getOrDefault(joint, Map.of()))) {
            throw TwinCheck.refusal(name, joint);
          }
          for (String shadow : directory.shadowsOf(name)) {
            Map<String, Object> share = properKeys(keys);
            share.remove(LED);
            if (!Set.of(EXPIRY).containsAll(share.keySet())) {
              convertRawValues(share, name, shadow, directory);
              share.putAll(properKeys(typed.getOrDefault(shadow, Map.of())));
              all.put(shadow, share);
            }
          }
        });
    return all;
  }

  private static boolean isHarmless(Map<String, Object> ofShadow, Map<String, Object> ofJoint) {
    Map<String, Object> joint = properKeys(ofJoint);
    boolean halted = Halts.isHalt(ofShadow) && properKeys(ofShadow).equals(joint);
    return halted
        || properKeys(ofShadow).entrySet().stream()
            .allMatch(
                entry ->
                    entry.getKey().equals(LED)
                        || entry.getKey().equals(EXPIRY)
                        || (REPEATABLE.contains(entry.getKey())
                            && Objects.equals(entry.getValue(), joint.get(entry.getKey()))));
  }

  private static <V> Map<String, V> properKeys(Map<String, V> typed) {
    Map<String, V> proper = new LinkedHashMap<>();
    typed.forEach((key, value) -> proper.put(Names.key(key), value));
    return proper;
  }

  /** A raw value is in the units and the direction of the servo that was named. */
  private static void convertRawValues(
      Map<String, Object> keys, String joint, String shadow, ServoDirectory directory) {
    // A halt must reach whichever of them answers, and 0 needs no conversion.
    if (Halts.isHalt(keys) || keys.keySet().stream().noneMatch(key -> key.endsWith("_raw"))) {
      return;
    }
    Actuator from = directory.servo(joint).device().requireActuator();
    Actuator to = directory.servo(shadow).device().requireActuator();
    Transmission transmission = from.transmission();
    int sign = transmission.sign() * to.transmission().sign();
    RAW_GOALS.forEach(
        (key, role) ->
            keys.computeIfPresent(
                key,
                (same, raw) -> sign * TwinScale.convert(from, to, role, Values.raw(raw, key))));
    RAW_CAPS.forEach(
        (key, role) ->
            keys.computeIfPresent(
                key, (same, raw) -> TwinScale.convert(from, to, role, Values.raw(raw, key))));
    if (keys.containsKey("position_raw")) {
      keys.put(
          "position_" + transmission.type().positionUnit(),
          transmission.position(Values.raw(keys.remove("position_raw"), "position_raw")));
    }
  }

  /**
   * Of raw values, torque and a wheel's goal of 0 are shared. {@link TwinCheck} refuses other
   * goals.
   */
  static Map<String, Map<String, Long>> writes(
      Map<String, Map<String, Long>> named, ServoDirectory directory) {
    Map<String, Map<String, Long>> all = new LinkedHashMap<>(named);
    named.forEach(
        (name, values) -> {
          String joint = directory.shadowed(name);
          if (joint != null
              && !shared(name, values, directory).entrySet().stream()
                  .allMatch(
                      entry ->
                          properKeys(named.getOrDefault(joint, Map.<String, Long>of()))
                              .entrySet()
                              .contains(entry))) {
            throw TwinCheck.refusal(name, joint);
          }
          for (String shadow : directory.shadowsOf(name)) {
            Map<String, Long> share = shared(name, values, directory);
            if (!share.isEmpty()) {
              share.putAll(properKeys(named.getOrDefault(shadow, Map.of())));
              all.put(shadow, share);
            }
          }
        });
    return all;
  }

  private static Map<String, Long> shared(
      String servo, Map<String, Long> values, ServoDirectory directory) {
    Map<String, Long> shared = properKeys(values);
    Actuator actuator = actuatorOf(servo, directory);
    shared
        .entrySet()
        .removeIf(
            entry -> actuator == null || !isShared(actuator, entry.getKey(), entry.getValue()));
    return shared;
  }

  private static boolean isShared(Actuator actuator, String name, long value) {
    Register register = actuator.model().register(name).orElse(null);
    return register != null
        && (actuator.registers().is(register, Role.TORQUE_ENABLE)
            || Halts.isHalt(actuator, Map.of(register, value)));
  }

  /** The servo's actuator, also while it is offline; null if it was never found. */
  private static @Nullable Actuator actuatorOf(String servo, ServoDirectory directory) {
    try {
      return directory.servo(servo).device().actuator();
    } catch (TendonException e) {
      // The write itself is refused for that.
      return null;
    }
  }
}
