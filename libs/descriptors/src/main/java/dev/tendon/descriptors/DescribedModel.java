package dev.tendon.descriptors;

import dev.tendon.api.model.Feature;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.text.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A model made from descriptors. Its getters hand out what was made beforehand. */
final class DescribedModel implements Model {
  /** A homing offset is a 32-bit value, so none is further from 0 than this. */
  private static final long NO_HOMING_OFFSET_LIMIT = 1L << 31;

  private final Content content;
  private final IndirectTable indirect;
  private final List<Register> table;
  private final Map<String, Optional<Register>> byName = new HashMap<>();
  private final Map<Role, Optional<Register>> byRole = new EnumMap<>(Role.class);
  private final int pulsesPerRev;
  private final int centerPosition;
  private final double velocityUnit;
  private final OptionalDouble currentUnit;
  private int hash;

  /**
   * All that tells one model from another. The roles name registers. No fault names stand for the
   * usual ones.
   */
  record Content(
      String name,
      int modelNumber,
      String source,
      List<Register> registers,
      List<IndirectTable.Block> indirect,
      Map<Role, String> roles,
      Set<Feature> features,
      Map<Mode, Integer> modes,
      Set<Mode> currentCapModes,
      List<Integer> baudRates,
      List<String> faultNames,
      Map<String, OptionalDouble> figures) {}

  DescribedModel(Content content, IndirectTable indirect) {
    this.content = content;
    this.indirect = indirect;
    List<Register> all = new ArrayList<>(content.registers());
    all.addAll(indirect.registers());
    all.sort(Comparator.comparingInt(Register::address));
    table = Collections.unmodifiableList(all);
    content.registers().forEach(register -> byName.put(register.name(), Optional.of(register)));
    content
        .roles()
        .forEach((role, name) -> byRole.put(role, byName.getOrDefault(name, Optional.empty())));
    pulsesPerRev = (int) figure(Figures.PULSES_PER_REV).orElseThrow();
    centerPosition = (int) figure("center_position").orElse(0);
    velocityUnit = figure(Figures.VELOCITY_UNIT).orElseThrow();
    currentUnit = figure(Figures.CURRENT_UNIT);
  }

  @Override
  public String name() {
    return content.name();
  }

  @Override
  public int modelNumber() {
    return content.modelNumber();
  }

  @Override
  public String source() {
    return content.source();
  }

  @Override
  public List<Register> registers() {
    return table;
  }

  @Override
  public Optional<Register> register(String name) {
    Optional<Register> found = exactly(name);
    return found.isPresent() || isKey(name) ? found : exactly(Names.key(name));
  }

  @Override
  public Optional<Register> register(Role role) {
    return byRole.getOrDefault(role, Optional.empty());
  }

  private Optional<Register> exactly(String name) {
    Optional<Register> found = byName.getOrDefault(name, Optional.empty());
    return found.isPresent() ? found : indirect.register(name);
  }

  private static boolean isKey(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c != '_' && !Character.isLowerCase(c) && !Character.isDigit(c)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public List<IndirectSlot> indirectSlots() {
    return indirect.slots();
  }

  @Override
  public boolean has(Feature feature) {
    return content.features().contains(feature);
  }

  @Override
  public Map<Mode, Integer> modes() {
    return content.modes();
  }

  @Override
  public Set<Mode> currentCapModes() {
    return content.currentCapModes();
  }

  @Override
  public List<Integer> baudRates() {
    return content.baudRates();
  }

  @Override
  public int pulsesPerRev() {
    return pulsesPerRev;
  }

  @Override
  public int centerPosition() {
    return centerPosition;
  }

  @Override
  public long extendedPositionLimit() {
    return (long) figure("extended_position_limit").orElse(Integer.MAX_VALUE);
  }

  @Override
  public long homingOffsetLimit() {
    OptionalDouble degrees = figure("homing_offset_limit_deg");
    return degrees.isPresent()
        ? (long) (degrees.getAsDouble() * pulsesPerRev / 360)
        : NO_HOMING_OFFSET_LIMIT;
  }

  @Override
  public double rpmPerVelocityUnit() {
    return velocityUnit;
  }

  @Override
  public double revPerMin2PerAccelerationUnit() {
    return figure(Figures.ACCELERATION_UNIT).orElse(1);
  }

  @Override
  public OptionalDouble maPerCurrentUnit() {
    return currentUnit;
  }

  @Override
  public List<String> faultNames() {
    return content.faultNames().isEmpty() ? Model.super.faultNames() : content.faultNames();
  }

  @Override
  public OptionalDouble figure(String key) {
    return content.figures().getOrDefault(key, OptionalDouble.empty());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof DescribedModel model
            && hashCode() == model.hashCode()
            && content.equals(model.content));
  }

  // Made on first use, as a String's is, to keep it out of start-up.
  @Override
  public int hashCode() {
    int known = hash;
    if (known == 0) {
      known = content.hashCode();
      hash = known;
    }
    return known;
  }

  @Override
  public String toString() {
    return name();
  }
}
