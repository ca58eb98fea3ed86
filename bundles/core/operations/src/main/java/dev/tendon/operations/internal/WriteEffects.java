package dev.tendon.operations.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.ServoState;
import dev.tendon.joints.JointScale;
import dev.tendon.tables.Declarable;
import dev.tendon.tables.Declaration;
import dev.tendon.tables.LimitPair;
import dev.tendon.tables.ModeNames;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Warns of what raw values do to one servo that a plain {@code ok} would hide: a restart loses
 * them, they depart from {@code tendon.yaml}, the mode ignores them, or they move the zero.
 */
final class WriteEffects {
  private final RegisterAccess table;
  private final Model model;
  private final JointScale scale;
  private final String servo;
  private final Map<Register, Long> sent;
  private final Declaration declared;
  private final @Nullable Mode oldMode;
  private final @Nullable Long oldOffset;

  /** Made before the write. It reads only an offset that is to be replaced, so no goal waits. */
  WriteEffects(RegisterAccess table, Map<Register, Long> sent) {
    this.table = table;
    this.sent = sent;
    model = table.model();
    scale = table.scale();
    servo = table.servo().name();
    declared = table.declaration();
    oldMode = table.servo().state().map(ServoState::mode).orElse(null);
    oldOffset =
        model.register(Role.HOMING_OFFSET).filter(sent::containsKey).map(table::read).orElse(null);
  }

  /** Before or after the write alike. It never fails, since the values may be written by now. */
  void describe(Warnings warnings) {
    try {
      Map<Register, Long> reached = table.followWindows(sent);
      Declarable declarable = new Declarable(model, declared.mode());
      reached.forEach(
          (register, value) -> {
            if (declarable.isSetting(register)) {
              describeSetting(register, value, declarable, warnings);
            }
          });
      describeLimits(reached, warnings);
      model
          .register(Role.HOMING_OFFSET)
          .ifPresent(homing -> describeZero(homing, reached, warnings));
    } catch (TendonException e) {
      warnings.addUnchecked(servo, e);
    }
  }

  private void describeSetting(
      Register register, long value, Declarable declarable, Warnings warnings) {
    String name = register.name();
    Long wanted = (register.eeprom() ? declared.eeprom() : declared.ram()).get(register);
    if (wanted == null) {
      if (register.eeprom()) {
        return;
      }
      if (declarable.objection(register, value).isEmpty()) {
        warnings.addUndeclared(name, servo);
      } else {
        warnings.addVolatile(
            name,
            "%s %s is volatile, and `registers:` in tendon.yaml does not take it; write it again after each reboot or power cut"
                .formatted(name, value));
      }
    } else if (wanted != value) {
      String departure =
          "%s %s on %s is not the %s that tendon.yaml line %s declares"
              .formatted(name, value, servo, wanted, declared.line(register));
      if (register.eeprom()) {
        warnings.add(
            departure
                + "; with this drift the servo is not ready until you run apply or change that line");
      } else {
        warnings.addVolatile(
            name,
            departure
                + "; it is volatile, and the declared value returns at the next restart unless you change it under `registers:`");
      }
    }
  }

  private void describeLimits(Map<Register, Long> reached, Warnings warnings) {
    LimitPair limits = LimitPair.position(model);
    if (reached.containsKey(limits.min()) || reached.containsKey(limits.max())) {
      modeAfter(reached)
          .filter(mode -> mode != Mode.POSITION)
          .ifPresent(
              mode ->
                  warnings.add(
                      "%s ignores its own position limits in %s mode, and keeps to them only in position mode; %s and %s in tendon.yaml hold in every mode"
                          .formatted(servo, mode.key(), scale.key("min"), scale.key("max"))));
    }
  }

  private void describeZero(Register homing, Map<Register, Long> reached, Warnings warnings) {
    if (!reached.containsKey(homing) && !reached.containsKey(table.register(Role.OPERATING_MODE))) {
      return;
    }
    long offset = after(homing, reached);
    long inForce = offsetInForce(model, modeAfter(reached).orElse(null), offset);
    if (inForce != offset) {
      warnings.add(
          "%s ignores its homing_offset %s in position mode, which takes at most %s (%s) either way, so it counts from its factory zero; use extended_position mode, or an %s in tendon.yaml"
              .formatted(
                  servo,
                  offset,
                  model.homingOffsetLimit(),
                  scale.inWords(scale.travel(model.homingOffsetLimit())),
                  scale.key("offset")));
    }
    // An offset that came through an indirect window was not read beforehand.
    Long replaced = reached.containsKey(homing) ? oldOffset : Long.valueOf(offset);
    boolean moves = replaced == null || offsetInForce(model, oldMode, replaced) != inForce;
    int line = scale.joint().zeroLine();
    boolean linear = scale.joint().mechanism().type() == JointType.LINEAR;
    if (moves && line != 0 && !Long.valueOf(inForce).equals(declared.eeprom().get(homing))) {
      warnings.add(
          "this changes the homing_offset in force on %s, and tendon.yaml line %s depends on its zero, so the %s there mean other places; check them before you move it"
              .formatted(servo, line, linear ? "positions" : "angles"));
    }
  }

  /** What the servo adds to its position, given the value of its register. */
  static long offsetInForce(Model model, @Nullable Mode mode, long offset) {
    return mode == Mode.POSITION && Math.abs(offset) > model.homingOffsetLimit() ? 0 : offset;
  }

  private Optional<Mode> modeAfter(Map<Register, Long> reached) {
    return ModeNames.withValue(model, after(table.register(Role.OPERATING_MODE), reached));
  }

  private long after(Register register, Map<Register, Long> reached) {
    Long value = reached.get(register);
    return value != null ? value : table.read(register);
  }
}
