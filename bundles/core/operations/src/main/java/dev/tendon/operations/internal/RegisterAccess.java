package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.joints.JointScale;
import dev.tendon.tables.AddressedBytes;
import dev.tendon.tables.Declaration;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The control table of a servo whose model is known, through the robot and its checks. */
record RegisterAccess(Robot robot, Servo servo, Model model) {
  static RegisterAccess of(Robot robot, Servo servo) {
    Model model =
        servo
            .model()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.UNKNOWN_MODEL,
                        servo.name()
                            + " has model number "
                            + servo.identity().modelNumber()
                            + ", which no descriptor fits; put its *.servo.yaml into deploy/"));
    return new RegisterAccess(robot, servo, model);
  }

  Register register(Role role) {
    return model
        .register(role)
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNSUPPORTED, "the " + model.name() + " has no " + role.key()));
  }

  Register register(String name) {
    return model
        .register(name)
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_REGISTER,
                    "the "
                        + model.name()
                        + " has no register "
                        + Text.quote(name)
                        + "; "
                        + Names.suggest(name, names(model.registers()))));
  }

  long read(Role role) {
    return read(register(role));
  }

  long read(Register register) {
    return Objects.requireNonNull(read(List.of(register)).get(register.name()));
  }

  Map<String, Long> read(List<Register> registers) {
    return Objects.requireNonNull(
        robot.read(Map.of(servo.name(), names(registers))).get(servo.name()));
  }

  void write(Map<String, Long> values) {
    if (!values.isEmpty()) {
      robot.write(Map.of(servo.name(), values));
    }
  }

  /** The same values under their registers. */
  Map<Register, Long> byRegister(Map<String, Long> named) {
    Map<Register, Long> values = new LinkedHashMap<>();
    named.forEach((name, value) -> values.put(register(name), value));
    return values;
  }

  /** The registers that these values reach. Reads the indirect addresses, if they use any. */
  Map<Register, Long> followWindows(Map<Register, Long> sent) {
    List<Model.IndirectSlot> slots = AddressedBytes.slotsIn(model, sent);
    if (slots.isEmpty()) {
      return sent;
    }
    Map<String, Long> addresses = read(slots.stream().map(Model.IndirectSlot::address).toList());
    Map<Register, Integer> targets = new HashMap<>();
    for (Model.IndirectSlot slot : slots) {
      targets.put(
          slot.data(), Objects.requireNonNull(addresses.get(slot.address().name())).intValue());
    }
    return AddressedBytes.reachedBy(model, sent, targets);
  }

  JointScale scale() {
    return new JointScale(model, servo.joint());
  }

  Declaration declaration() {
    return Declaration.of(servo.joint().setup(), model);
  }

  void requireTorqueOff(String operation) {
    if (read(Role.TORQUE_ENABLE) != 0) {
      throw new TendonException(
          ErrorCode.TORQUE_ON,
          operation
              + " needs torque off on "
              + servo.name()
              + "; support its load, then set torque to false");
    }
  }

  /** Refuses to void what a line of {@code tendon.yaml} says, unless forced. Line 0 is none. */
  void requireNoDependence(int line, String what, boolean force) {
    if (line != 0 && !force) {
      throw CallArguments.badRequest(
          "tendon.yaml line "
              + line
              + " depends on the "
              + what
              + " of "
              + servo.name()
              + "; change that line, or repeat with \"force\": true");
    }
  }

  /**
   * Refuses to move a zero that {@code tendon.yaml} declares or depends on, unless forced.
   *
   * @param offset the homing offset to be written, if that is known. The declared one always may be
   */
  void requireFreeZero(@Nullable Long offset, boolean force) {
    Register homing = register(Role.HOMING_OFFSET);
    Declaration declaration = declaration();
    Long declared = declaration.eeprom().get(homing);
    int line = servo.joint().zeroLine();
    if (declared == null && offset != null && line != 0 && !force) {
      throw CallArguments.badRequest(
          "tendon.yaml line %s depends on the zero of %s; if its zero is homing_offset %s, declare that under `registers:`, or repeat with \"force\": true"
              .formatted(line, servo.name(), offset));
    } else if (declared == null) {
      requireNoDependence(line, "zero", force);
    } else if (!declared.equals(offset) && !force) {
      throw CallArguments.badRequest(
          "tendon.yaml line %s declares homing_offset %s for %s, which this would replace%s; change that line, or repeat with \"force\": true"
              .formatted(
                  declaration.line(homing),
                  declared,
                  servo.name(),
                  offset == null ? "" : " with " + offset));
    }
  }

  private static List<String> names(List<Register> registers) {
    return registers.stream().map(Register::name).toList();
  }
}
