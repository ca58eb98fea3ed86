package dev.tendon.api.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A servo model at one firmware version. Immutable. Two models are equal when nothing in their
 * descriptors differs.
 */
@ProviderType
public interface Model {
  String name();

  int modelNumber();

  /** The symbolic name of the bundle, or the name of the file, that holds the descriptor. */
  String source();

  /** The whole table by rising address, with each indirect entry as a register of its own. */
  List<Register> registers();

  /** Finds a register by its name, or as the manual prints it: {@code Goal Position}. */
  Optional<Register> register(String name);

  Optional<Register> register(Role role);

  /** The indirect entries in order: slot 1 comes first. */
  List<IndirectSlot> indirectSlots();

  boolean has(Feature feature);

  /** The modes that the model has, each with its value in the operating mode register. */
  Map<Mode, Integer> modes();

  /** The modes in which {@link Role#GOAL_CURRENT} is a cap. */
  Set<Mode> currentCapModes();

  /** Bits per second, by the value of the baud rate register. */
  List<Integer> baudRates();

  int pulsesPerRev();

  /** The raw position at the centre of the turn, which is 0 degrees. */
  int centerPosition();

  /** How far from 0, either way, a goal may be in the multi-turn modes. */
  long extendedPositionLimit();

  /** Position mode ignores a homing offset that is further from 0 than this. */
  long homingOffsetLimit();

  double rpmPerVelocityUnit();

  double revPerMin2PerAccelerationUnit();

  /** Empty on models that do not measure current. */
  OptionalDouble maPerCurrentUnit();

  /** The name of each bit of {@link Role#HARDWARE_ERROR_STATUS}, from bit 0. */
  default List<String> faultNames() {
    return List.of(
        "voltage", "hall_sensor", "overheating", "encoder", "electrical_shock", "overload");
  }

  /** Any further figure of the descriptor by its key, such as {@code no_load_rpm}. */
  OptionalDouble figure(String key);

  /** A one-byte window: {@code data} stands for the byte whose address is in {@code address}. */
  record IndirectSlot(Register address, Register data) {}
}
