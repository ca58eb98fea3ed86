package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses a model that contradicts itself, or on which the safety rules could not be kept. */
final class ModelChecks {
  /** One read in each cycle must fetch all the present values. */
  private static final int MAX_PRESENT_SPAN = 128;

  private static final Set<Role> REQUIRED = EnumSet.range(Role.ID, Role.MAX_POSITION_LIMIT);
  private static final Set<Role> PRESENT =
      EnumSet.of(
          Role.MOVING,
          Role.PRESENT_POSITION,
          Role.PRESENT_VELOCITY,
          Role.PRESENT_CURRENT,
          Role.PRESENT_INPUT_VOLTAGE,
          Role.PRESENT_TEMPERATURE);

  /** Written under torque, and some of them unasked, so never EEPROM. */
  private static final Set<Role> DRIVEN =
      EnumSet.of(
          Role.TORQUE_ENABLE,
          Role.GOAL_POSITION,
          Role.GOAL_VELOCITY,
          Role.GOAL_CURRENT,
          Role.GOAL_PWM,
          Role.SPEED_CAP,
          Role.ACCELERATION,
          Role.BUS_WATCHDOG);

  private static final Set<Role> SET_UP = EnumSet.of(Role.ID, Role.BAUD_RATE, Role.OPERATING_MODE);

  private final Merged merged;
  private final Model model;
  private final String when;

  /** {@code when} starts each message, for a fault that only later firmware has. */
  ModelChecks(Merged merged, Model model, String when) {
    this.merged = merged;
    this.model = model;
    this.when = when;
  }

  void run() {
    checkAddresses();
    for (Role role : REQUIRED) {
      require(role, null, "every model needs it");
    }
    checkModes();
    checkDrivenRoles();
    checkSharedRegisters();
    checkPresentSpan();
    checkUnit(Role.GOAL_CURRENT, Figures.CURRENT_UNIT);
    checkUnit(Role.PRESENT_CURRENT, Figures.CURRENT_UNIT);
    checkUnit(Role.ACCELERATION, Figures.ACCELERATION_UNIT);
    checkPositions();
  }

  private void checkAddresses() {
    Register before = null;
    for (Register register : model.registers()) {
      if (before != null && before.address() + before.size() > register.address()) {
        throw error(
            LocatedValue.later(place(register), place(before)),
            "registers "
                + span(before)
                + " and "
                + span(register)
                + " overlap; move one, or take it away with 'none'");
      }
      if (register.address() + register.size() - 1 > RegisterSyntax.LAST_ADDRESS) {
        throw error(
            place(register), "register " + span(register) + " ends past the last address, 65535");
      }
      checkLimit(register, register.min());
      checkLimit(register, register.max());
      before = register;
    }
    if (!model.indirectSlots().isEmpty()) {
      for (Merged.Entry entry : merged.registers().values()) {
        if (entry.name().startsWith("indirect_address_")
            || entry.name().startsWith("indirect_data_")) {
          throw error(
              entry.last(),
              "the name '"
                  + entry.name()
                  + "' is kept for the entries that 'indirect' makes; change those there");
        }
      }
    }
  }

  private void checkLimit(Register register, Register.Bound bound) {
    String limit = bound.register();
    if (limit != null && (limit.equals(register.name()) || model.register(limit).isEmpty())) {
      throw error(
          place(register),
          "register '"
              + register.name()
              + "' is limited by '"
              + limit
              + "', which is not another register of this model");
    }
  }

  private void checkModes() {
    LocatedValue place = merged.keys().get("operating_modes");
    model
        .modes()
        .forEach(
            (mode, value) -> {
              Role goal =
                  switch (mode) {
                    case VELOCITY -> Role.GOAL_VELOCITY;
                    case CURRENT, CURRENT_BASED_POSITION -> Role.GOAL_CURRENT;
                    case PWM -> Role.GOAL_PWM;
                    case POSITION, EXTENDED_POSITION -> Role.GOAL_POSITION;
                  };
              require(goal, place, mode.key() + " mode cannot be driven or stopped without it");
              requireValue(Role.OPERATING_MODE, value, "for " + mode.key() + " mode");
            });
    if (!model.currentCapModes().isEmpty()) {
      require(
          Role.GOAL_CURRENT, merged.keys().get("current_cap_modes"), "current_cap_modes needs it");
    }
  }

  private void checkDrivenRoles() {
    for (Role role : Role.values()) {
      Register register = model.register(role).orElse(null);
      if (register == null) {
        continue;
      }
      if (!register.writable() && (DRIVEN.contains(role) || SET_UP.contains(role))) {
        throw error(
            place(role),
            "role '"
                + role.key()
                + "' must be written, but register '"
                + register.name()
                + "' is read-only");
      }
      if (register.eeprom() && DRIVEN.contains(role)) {
        throw error(
            LocatedValue.later(place(role), merged.keys().get("ram_start")),
            "role '"
                + role.key()
                + "' is written under torque, so register '"
                + register.name()
                + "' must be RAM, not EEPROM");
      }
      if (DRIVEN.contains(role) && role != Role.GOAL_POSITION) {
        requireValue(role, 0, "to stop or switch off");
      }
    }
    requireValue(Role.TORQUE_ENABLE, 1, "to switch on");
  }

  /** A write for one role must not set off another. */
  private void checkSharedRegisters() {
    Map<String, Role> holders = new HashMap<>();
    for (Role role : Role.values()) {
      Register register = model.register(role).orElse(null);
      Role other = register == null ? null : holders.put(register.name(), role);
      boolean capIsGoal = role == Role.SPEED_CAP && other == Role.GOAL_VELOCITY;
      if (other != null && !capIsGoal && (isWritten(role) || isWritten(other))) {
        throw error(
            LocatedValue.later(place(role), place(other)),
            "roles '"
                + other.key()
                + "' and '"
                + role.key()
                + "' cannot share a register; give each its own");
      }
    }
  }

  private static boolean isWritten(Role role) {
    return DRIVEN.contains(role) || SET_UP.contains(role);
  }

  private void checkPresentSpan() {
    int first = Integer.MAX_VALUE;
    int end = 0;
    LocatedValue latest = null;
    for (Role role : PRESENT) {
      Register register = model.register(role).orElse(null);
      if (register != null) {
        first = Math.min(first, register.address());
        end = Math.max(end, register.address() + register.size());
        latest = LocatedValue.later(latest, place(role));
      }
    }
    if (end - first > MAX_PRESENT_SPAN) {
      throw error(
          latest,
          "the present values spread over "
              + (end - first)
              + " bytes, and a cycle reads at most "
              + MAX_PRESENT_SPAN
              + "; give 'none' to the roles that lie far from present_position");
    }
  }

  private void checkUnit(Role role, String figure) {
    if (model.register(role).isPresent() && model.figure(figure).isEmpty()) {
      throw error(
          place(role), "missing key '" + figure + "', which role '" + role.key() + "' needs");
    }
  }

  /** A stop makes the present position the goal, so the goal must be able to hold it. */
  private void checkPositions() {
    Register goal = model.register(Role.GOAL_POSITION).orElseThrow();
    Register present = model.register(Role.PRESENT_POSITION).orElseThrow();
    if (goal.size() < present.size() || (present.signed() && !goal.signed())) {
      throw error(
          LocatedValue.later(place(Role.GOAL_POSITION), place(Role.PRESENT_POSITION)),
          "a stop could not hold every position; give '"
              + goal.name()
              + "' the size and sign of '"
              + present.name()
              + "'");
    }
    OptionalLong min = model.register(Role.MIN_POSITION_LIMIT).orElseThrow().initial();
    OptionalLong max = model.register(Role.MAX_POSITION_LIMIT).orElseThrow().initial();
    if (min.isPresent() && max.isPresent() && min.getAsLong() > max.getAsLong()) {
      throw error(
          LocatedValue.later(
              merged.keys().get("min_position_limit"), merged.keys().get("max_position_limit")),
          "min_position_limit "
              + min.getAsLong()
              + " is above max_position_limit "
              + max.getAsLong());
    }
  }

  private void require(Role role, @Nullable LocatedValue needer, String why) {
    if (model.register(role).isEmpty()) {
      LocatedValue entry = merged.roleEntry(role);
      throw error(
          LocatedValue.later(entry, LocatedValue.later(needer, merged.keys().get("registers"))),
          "missing role '"
              + role.key()
              + "': "
              + why
              + "; add a register of that name, or name one under 'roles'");
    }
  }

  private void requireValue(Role role, long value, String why) {
    Register register = model.register(role).orElseThrow();
    if (value < register.min().value() || value > register.max().value()) {
      throw error(
          place(role),
          "register '"
              + register.name()
              + "' must take the value "
              + value
              + ", "
              + why
              + "; widen its range");
    }
  }

  private @Nullable LocatedValue place(Role role) {
    return LocatedValue.later(
        merged.roleEntry(role), model.register(role).map(this::place).orElse(null));
  }

  private @Nullable LocatedValue place(Register register) {
    Merged.Entry entry = merged.registers().get(register.name());
    return entry == null ? merged.keys().get("indirect") : entry.last();
  }

  private static String span(Register register) {
    return "'"
        + register.name()
        + "' ("
        + register.address()
        + (register.size() == 1 ? "" : " to " + (register.address() + register.size() - 1))
        + ")";
  }

  private TendonException error(@Nullable LocatedValue place, String cause) {
    return merged.error(place, when + cause);
  }
}
