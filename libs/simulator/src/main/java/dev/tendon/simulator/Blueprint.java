package dev.tendon.simulator;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the simulator needs of a {@link Model}, copied and indexed for look-ups without garbage. */
final class Blueprint {
  private static final double USUAL_NO_LOAD_RPM = 30;
  private static final double USUAL_VOLTS = 24;

  final String name;
  final int modelNumber;
  final List<SimRegister> cells;
  final int size;
  final List<Integer> baudRates;
  final int pulsesPerRev;
  final int center;
  final long extendedPositionLimit;
  final long homingOffsetLimit;
  final double nominalVolts;

  /** Pulses per second for one unit of velocity. */
  final double velocityUnit;

  /** Pulses per second squared for one unit of acceleration. */
  final double accelerationUnit;

  /** Pulses per second with no load and no cap. */
  final double topSpeed;

  final Motor motor;

  private final Map<String, SimRegister> byName = new LinkedHashMap<>();
  private final Map<Role, SimRegister> byRole = new EnumMap<>(Role.class);
  private final Map<Integer, Mode> modes = new HashMap<>();
  private final Set<Feature> features = EnumSet.noneOf(Feature.class);
  private final Set<Mode> currentCapModes = EnumSet.noneOf(Mode.class);
  private final SimRegister[] byAddress;
  private final SimRegister[] pointers;
  private final SimRegister[] portModes;

  Blueprint(Model model) {
    name = model.name();
    modelNumber = model.modelNumber();
    cells = model.registers().stream().map(SimRegister::of).toList();
    size = cells.stream().mapToInt(cell -> cell.address() + cell.size()).max().orElse(0);
    baudRates = List.copyOf(model.baudRates());
    pulsesPerRev = model.pulsesPerRev();
    center = model.centerPosition();
    extendedPositionLimit = model.extendedPositionLimit();
    homingOffsetLimit = model.homingOffsetLimit();
    nominalVolts = model.figure("nominal_volts").orElse(USUAL_VOLTS);
    velocityUnit = model.rpmPerVelocityUnit() * pulsesPerRev / 60;
    accelerationUnit = model.revPerMin2PerAccelerationUnit() * pulsesPerRev / 3600;
    topSpeed = model.figure("no_load_rpm").orElse(USUAL_NO_LOAD_RPM) * pulsesPerRev / 60;
    motor = Motor.of(model);

    byAddress = absentCells(size);
    for (SimRegister cell : cells) {
      byName.put(cell.name(), cell);
      Arrays.fill(byAddress, cell.address(), cell.address() + cell.size(), cell);
    }
    for (Role role : Role.values()) {
      model.register(role).ifPresent(register -> byRole.put(role, at(register.address())));
    }
    pointers = absentCells(size);
    model
        .indirectSlots()
        .forEach(slot -> pointers[slot.data().address()] = at(slot.address().address()));
    portModes = absentCells(size);
    for (int port = 1; cell("external_port_data_" + port).exists(); port++) {
      portModes[cell("external_port_data_" + port).address()] = cell("external_port_mode_" + port);
    }
    model.modes().forEach((mode, value) -> modes.put(value, mode));
    Arrays.stream(Feature.values()).filter(model::has).forEach(features::add);
    currentCapModes.addAll(model.currentCapModes());
  }

  SimRegister cell(Role role) {
    return byRole.getOrDefault(role, SimRegister.ABSENT);
  }

  SimRegister cell(String register) {
    return byName.getOrDefault(register, SimRegister.ABSENT);
  }

  /** The register that a person named. */
  SimRegister require(String typed) {
    SimRegister cell = byName.containsKey(typed) ? cell(typed) : cell(Names.key(typed));
    if (!cell.exists()) {
      throw new TendonException(
          ErrorCode.UNKNOWN_REGISTER,
          name
              + " has no register "
              + Text.quote(typed)
              + "; "
              + Names.suggest(typed, byName.keySet()));
    }
    return cell;
  }

  SimRegister at(int address) {
    return address < size ? byAddress[address] : SimRegister.ABSENT;
  }

  /** The indirect address register that steers this byte, if it is indirect data. */
  SimRegister pointerOf(int address) {
    return address < size ? pointers[address] : SimRegister.ABSENT;
  }

  /** The mode register that belongs to this register, if it is an external port's data. */
  SimRegister portModeOf(SimRegister data) {
    return portModes[data.address()];
  }

  /** The shaft's position at this angle from the centre. */
  double pulsesAt(double degrees) {
    return center + degrees * pulsesPerRev / 360;
  }

  double degreesAt(double pulses) {
    return (pulses - center) * 360 / pulsesPerRev;
  }

  @Nullable Mode mode(long value) {
    return modes.get((int) value);
  }

  boolean has(Feature feature) {
    return features.contains(feature);
  }

  boolean capsCurrentIn(Mode mode) {
    return currentCapModes.contains(mode);
  }

  boolean isGoal(SimRegister cell) {
    return cell.is(cell(Role.GOAL_POSITION))
        || cell.is(cell(Role.GOAL_VELOCITY))
        || cell.is(cell(Role.GOAL_CURRENT))
        || cell.is(cell(Role.GOAL_PWM));
  }

  private static SimRegister[] absentCells(int count) {
    SimRegister[] cells = new SimRegister[count];
    Arrays.fill(cells, SimRegister.ABSENT);
    return cells;
  }
}
