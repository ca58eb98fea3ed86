package dev.tendon.descriptors;

import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Makes the registers of one lineage, carrying the model's figures into them. */
final class RegisterMaker {
  private final Merged merged;
  private final Map<String, List<String>> rolesByRegister = new HashMap<>();

  RegisterMaker(Merged merged) {
    this.merged = merged;
    for (Role role : Role.values()) {
      List<String> roles =
          rolesByRegister.computeIfAbsent(merged.registerOf(role), name -> new ArrayList<>());
      roles.add(role.key());
      if (role == Role.CURRENT_LIMIT) {
        roles.add("torque_limit"); // The original PRO's word for it.
      }
    }
  }

  Register make(Merged.Entry entry) {
    Keys keys = entry.keys();
    if (keys.get("address") == null || keys.get("size") == null) {
      throw merged.error(
          entry.last(),
          "register '"
              + entry.name()
              + "' needs an address and a size, or the name of an inherited one");
    }
    List<String> names = new ArrayList<>(List.of(entry.name()));
    names.addAll(rolesByRegister.getOrDefault(entry.name(), List.of()));
    int address = (int) keys.whole("address", 0);
    int size = (int) keys.whole("size", 0);
    boolean signed = keys.value("signed", false);
    long lowest = signed ? -(1L << (8 * size - 1)) : 0;
    long highest = lowest + (1L << (8 * size)) - 1;

    LocatedValue initial = initial(keys, names);
    LocatedValue min = bound(keys, names, "min");
    LocatedValue max = bound(keys, names, "max");
    for (LocatedValue given : Arrays.asList(initial, min, max)) {
      if (given != null
          && given.value() instanceof Long value
          && (value < lowest || value > highest)) {
        throw merged.error(
            LocatedValue.later(given, entry.last()),
            value
                + " does not fit register '"
                + entry.name()
                + "', which holds "
                + lowest
                + " to "
                + highest);
      }
    }
    Register.Bound lower = widened(min, lowest, initial, -1);
    Register.Bound upper = widened(max, Math.min(highest, highestListed(names)), initial, 1);
    LocatedValue blamed = LocatedValue.later(initial, LocatedValue.later(min, max));
    if (lower.value() > upper.value()) {
      throw merged.error(blamed, "the min of register '" + entry.name() + "' is above its max");
    }
    if (initial != null && (initial.whole() < lower.value() || initial.whole() > upper.value())) {
      throw merged.error(
          blamed,
          "the factory value "
              + initial.value()
              + " of register '"
              + entry.name()
              + "' is outside its range, "
              + lower.value()
              + " to "
              + upper.value());
    }
    RegisterSyntax.Unit unit = keys.value("unit", RegisterSyntax.Unit.NONE);
    return new TableEntry(
        entry.name(),
        address,
        size,
        signed,
        keys.value("access", "RW").equals("RW"),
        isEeprom(entry, address),
        initial == null ? OptionalLong.empty() : OptionalLong.of(initial.whole()),
        lower,
        upper,
        scale(entry, unit),
        unit.symbol());
  }

  private @Nullable LocatedValue initial(Keys keys, List<String> names) {
    LocatedValue initial = keys.get("initial");
    for (String name : names) {
      if (name.equals("model_number") || Figures.FACTORY_VALUES.contains(name)) {
        initial = LocatedValue.later(initial, merged.keys().get(name));
      }
    }
    return initial;
  }

  private @Nullable LocatedValue bound(Keys keys, List<String> names, String end) {
    LocatedValue bound = keys.get(end);
    for (String name : names) {
      // A pair of limit registers, such as min_ and max_position_limit, shares one range.
      boolean paired = name.startsWith("min_") || name.startsWith("max_");
      String figure = (paired ? name.substring("min_".length()) : name) + "_" + end;
      if (Figures.BOUNDS.contains(figure)) {
        bound = LocatedValue.later(bound, merged.keys().get(figure));
      }
    }
    return bound;
  }

  private long highestListed(List<String> names) {
    if (names.contains("baud_rate")) {
      return merged.baudRates().size() - 1L;
    }
    return names.contains("operating_mode")
        ? Collections.max(merged.modes().values())
        : Long.MAX_VALUE;
  }

  /** An inherited bound gives way to a descendant's factory value, which is surely allowed. */
  private static Register.Bound widened(
      @Nullable LocatedValue bound, long otherwise, @Nullable LocatedValue initial, int outwards) {
    if (bound == null) {
      return TableEntry.fixed(otherwise);
    }
    if (bound.value() instanceof RegisterSyntax.LiveLimit limit) {
      return new Register.Bound(otherwise, limit.register(), limit.negated());
    }
    if (initial != null
        && initial.layer() > bound.layer()
        && (initial.whole() - bound.whole()) * outwards > 0) {
      return TableEntry.fixed(initial.whole());
    }
    return TableEntry.fixed(bound.whole());
  }

  private boolean isEeprom(Merged.Entry entry, int address) {
    LocatedValue area = entry.keys().get("area");
    LocatedValue ramStart = merged.keys().get("ram_start");
    if (area != null) {
      return area.value().equals("EEPROM");
    }
    if (ramStart == null) {
      throw merged.error(
          entry.last(),
          "register '"
              + entry.name()
              + "' may be EEPROM or RAM; give its area, or the model's ram_start");
    }
    return address < ramStart.whole();
  }

  private double scale(Merged.Entry entry, RegisterSyntax.Unit unit) {
    if (unit.figure() == null) {
      return unit.scale();
    }
    LocatedValue figure = merged.keys().get(unit.figure());
    if (figure == null) {
      throw merged.error(
          entry.last(),
          "missing key '"
              + unit.figure()
              + "', which is the unit of register '"
              + entry.name()
              + "'");
    }
    return figure.number();
  }
}
