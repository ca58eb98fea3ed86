package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;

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

  private static List<String> names(List<Register> registers) {
    return registers.stream().map(Register::name).toList();
  }
}
