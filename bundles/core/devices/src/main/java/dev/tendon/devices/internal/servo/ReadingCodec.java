package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.control.JointClaim;
import dev.tendon.devices.internal.joint.Transmission;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Packs a servo's readings into numbers on the bus thread, and unpacks them into a state elsewhere.
 */
public final class ReadingCodec {
  private static final List<Role> PACKED =
      List.of(
          Role.PRESENT_POSITION,
          Role.PRESENT_VELOCITY,
          Role.PRESENT_CURRENT,
          Role.PRESENT_INPUT_VOLTAGE,
          Role.PRESENT_TEMPERATURE,
          Role.TORQUE_ENABLE,
          Role.OPERATING_MODE,
          Role.MOVING,
          Role.HARDWARE_ERROR_STATUS);
  private static final Role[] PACKED_ROLES = PACKED.toArray(Role[]::new);
  private static final int GOAL_AT = PACKED.size();

  /** How many numbers one servo takes. */
  public static final int SIZE = GOAL_AT + 1;

  private ReadingCodec() {}

  public static void pack(Actuator actuator, long[] into, int offset) {
    for (int i = 0; i < GOAL_AT; i++) {
      into[offset + i] = actuator.get(PACKED_ROLES[i]);
    }
    into[offset + GOAL_AT] = actuator.torque() ? actuator.get(actuator.goalRole()) : 0;
  }

  /** The name of the motion or controller that has the joint. */
  public static @Nullable String owner(Actuator actuator) {
    JointClaim claim = actuator.commanded().claim();
    return claim == null ? null : claim.owner().name();
  }

  /** Takes only what never changes from the actuator. */
  public static ServoState unpack(
      Actuator actuator,
      Transmission transmission,
      @Nullable String owner,
      long[] packed,
      int offset,
      long timeMs) {
    RegisterMap registers = actuator.registers();
    ToLongFunction<Role> raw = role -> packed[offset + PACKED.indexOf(role)];
    long position = raw.applyAsLong(Role.PRESENT_POSITION);
    boolean torque = raw.applyAsLong(Role.TORQUE_ENABLE) != 0;
    Mode mode = registers.mode(raw.applyAsLong(Role.OPERATING_MODE));
    return new ServoState(
        timeMs,
        transmission.position(position),
        position,
        registers.has(Role.PRESENT_VELOCITY)
            ? transmission.speed(transmission.sign() * raw.applyAsLong(Role.PRESENT_VELOCITY))
            : null,
        registers.has(Role.PRESENT_CURRENT) && transmission.hasCurrentUnit()
            ? transmission.amperes(transmission.sign() * raw.applyAsLong(Role.PRESENT_CURRENT))
            : null,
        registers.has(Role.PRESENT_INPUT_VOLTAGE)
            ? raw.applyAsLong(Role.PRESENT_INPUT_VOLTAGE)
                * registers.get(Role.PRESENT_INPUT_VOLTAGE).scale()
            : null,
        registers.has(Role.PRESENT_TEMPERATURE)
            ? (int) raw.applyAsLong(Role.PRESENT_TEMPERATURE)
            : null,
        torque,
        mode,
        registers.has(Role.MOVING) ? raw.applyAsLong(Role.MOVING) != 0 : null,
        actuator.traits().faults(raw.applyAsLong(Role.HARDWARE_ERROR_STATUS)),
        torque && mode != null ? goal(transmission, mode, packed[offset + GOAL_AT]) : null,
        owner,
        transmission.type());
  }

  private static ServoState.@Nullable Goal goal(Transmission transmission, Mode mode, long raw) {
    if (mode.holdsPosition()) {
      return new ServoState.Goal(transmission.position(raw), raw);
    }
    if (mode == Mode.VELOCITY) {
      return new ServoState.Goal(transmission.speed(transmission.sign() * raw), raw);
    }
    if (mode == Mode.CURRENT) {
      return transmission.hasCurrentUnit()
          ? new ServoState.Goal(transmission.amperes(transmission.sign() * raw), raw)
          : null;
    }
    return new ServoState.Goal((double) raw, raw);
  }

  public static ServoState latest(Actuator actuator) {
    long[] packed = new long[SIZE];
    pack(actuator, packed, 0);
    return unpack(
        actuator, actuator.transmission(), owner(actuator), packed, 0, actuator.readAtMs());
  }
}
