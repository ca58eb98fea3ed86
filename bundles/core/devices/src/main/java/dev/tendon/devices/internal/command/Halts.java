package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.RegisterMap;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Recognises messages that only take motion away. They are not refused whole for a servo that
 * cannot take its part.
 */
public final class Halts {
  private static final Pattern WHEEL_GOAL = Pattern.compile("(velocity|current|pwm)_.*");
  private static final Set<String> NEUTRAL = Set.of("timeout_ms", "expires_at_ms");
  private static final Set<ErrorCode> EXCUSES =
      EnumSet.of(
          ErrorCode.OFFLINE,
          ErrorCode.TIMEOUT,
          ErrorCode.UNKNOWN_MODEL,
          ErrorCode.TORQUE_OFF,
          ErrorCode.BUSY,
          ErrorCode.CANCELLED);

  private Halts() {}

  /**
   * Whether a typed command is torque off or a wheel's goal of 0, and nothing else. It needs no
   * model.
   */
  public static boolean isHalt(Map<String, Object> typed) {
    boolean any = false;
    try {
      for (Map.Entry<String, Object> entry : typed.entrySet()) {
        String key = Names.key(entry.getKey());
        boolean halts =
            key.equals("torque")
                ? !Values.flag(entry.getValue(), key)
                : WHEEL_GOAL.matcher(key).matches() && Values.number(entry.getValue(), key) == 0;
        if (!halts && !NEUTRAL.contains(key)) {
          return false;
        }
        any |= halts;
      }
    } catch (TendonException e) {
      // The parser says what is wrong with it.
      return false;
    }
    return any;
  }

  /** Whether raw values are torque off or a wheel's goal of 0, and nothing else. */
  public static boolean isHalt(Actuator actuator, Map<Register, Long> values) {
    RegisterMap registers = actuator.registers();
    return values.entrySet().stream()
        .allMatch(
            entry ->
                entry.getValue() == 0
                    && (registers.is(entry.getKey(), Role.TORQUE_ENABLE)
                        || (actuator.isWheel()
                            && registers.is(entry.getKey(), actuator.goalRole()))));
  }

  /**
   * Returns a failure that lies in one servo's state. One that lies in the message is thrown, and
   * refuses all of it.
   */
  public static TendonException excuse(TendonException failure) {
    if (!EXCUSES.contains(failure.code())) {
      throw failure;
    }
    return failure;
  }
}
