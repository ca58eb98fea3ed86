package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;
import dev.tendon.api.robot.ServoState;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * Packs a servo's readings into numbers on the bus thread, and unpacks them into a state elsewhere.
 */
public final class Readings {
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
  private static final List<String> FAULTS =
      List.of(
          "voltage",
          "hall_sensor",
          "overheating",
          "encoder",
          "electrical_shock",
          "overload",
          "bit_6",
          "bit_7");

  /** How many numbers one servo takes. */
  public static final int SIZE = PACKED.size();

  private static final Role[] PACKED_ROLES = PACKED.toArray(Role[]::new);

  private Readings() {}

  public static void pack(Drive drive, long[] into, int offset) {
    for (int i = 0; i < SIZE; i++) {
      into[offset + i] = drive.get(PACKED_ROLES[i]);
    }
  }

  public static ServoState unpack(
      Table table, Units units, long[] packed, int offset, long timeMs) {
    ToLongFunction<Role> raw = role -> packed[offset + PACKED.indexOf(role)];
    long position = raw.applyAsLong(Role.PRESENT_POSITION);
    boolean hasCurrent =
        table.has(Role.PRESENT_CURRENT) && table.model().maPerCurrentUnit().isPresent();
    return new ServoState(
        timeMs,
        units.degrees(position),
        position,
        table.has(Role.PRESENT_VELOCITY)
            ? units.rpm(units.sign() * raw.applyAsLong(Role.PRESENT_VELOCITY))
            : null,
        hasCurrent ? units.amperes(units.sign() * raw.applyAsLong(Role.PRESENT_CURRENT)) : null,
        table.has(Role.PRESENT_INPUT_VOLTAGE)
            ? raw.applyAsLong(Role.PRESENT_INPUT_VOLTAGE)
                * table.get(Role.PRESENT_INPUT_VOLTAGE).scale()
            : null,
        table.has(Role.PRESENT_TEMPERATURE)
            ? (int) raw.applyAsLong(Role.PRESENT_TEMPERATURE)
            : null,
        raw.applyAsLong(Role.TORQUE_ENABLE) != 0,
        table.mode(raw.applyAsLong(Role.OPERATING_MODE)),
        table.has(Role.MOVING) ? raw.applyAsLong(Role.MOVING) != 0 : null,
        faults(raw.applyAsLong(Role.HARDWARE_ERROR_STATUS)));
  }

  public static ServoState latest(Drive drive) {
    long[] packed = new long[SIZE];
    pack(drive, packed, 0);
    return unpack(drive.table(), drive.units(), packed, 0, drive.readAtMs());
  }

  /** The names of the bits that are set in a hardware error status. */
  public static List<String> faults(long status) {
    return status == 0
        ? List.of()
        : IntStream.range(0, FAULTS.size())
            .filter(bit -> (status >> bit & 1) != 0)
            .mapToObj(FAULTS::get)
            .toList();
  }
}
