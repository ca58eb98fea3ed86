package dev.tendon.setup.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.joints.StopHolds;
import dev.tendon.tables.Declaration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One servo's declared EEPROM settings, beside what it has just been read to hold. */
final class EepromPlan {
  private final Robot robot;
  private final String servo;
  private final String torqueRegister;
  private final Map<String, Long> declared = new LinkedHashMap<>();
  private final Map<String, Long> before;
  private Map<String, Long> present;

  /** Throws if the servo cannot be read, or its declaration does not fit it. */
  EepromPlan(Robot robot, Servo servo) {
    this.robot = robot;
    this.servo = servo.name();
    Model model =
        servo
            .model()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.UNKNOWN_MODEL,
                        "no descriptor fits " + servo.name() + "; put one in deploy/"));
    Declaration declaration = Declaration.of(servo.joint().setup(), model);
    if (declaration.fault().isPresent()) {
      throw new TendonException(
          ErrorCode.NOT_READY, servo.name() + " is not ready: " + declaration.fault().get());
    }
    declaration.eeprom().forEach((register, value) -> declared.put(register.name(), value));
    torqueRegister = model.register(Role.TORQUE_ENABLE).orElseThrow().name();
    before = read();
    present = before;
    // The node knows whether it is in a hold, whose mode is no drift and ends with its next goal.
    String mode = model.register(Role.OPERATING_MODE).orElseThrow().name();
    if (StopHolds.explain(servo.joint(), servo.state().map(ServoState::mode).orElse(null))
        && !servo.drift().containsKey(mode)) {
      declared.remove(mode);
    }
  }

  private Map<String, Long> read() {
    List<String> names = new ArrayList<>(declared.keySet());
    names.add(torqueRegister);
    return Objects.requireNonNull(robot.read(Map.of(servo, names)).get(servo));
  }

  String servo() {
    return servo;
  }

  /** Whether it has something to write, which its torque keeps it from taking. */
  boolean locked() {
    return !Long.valueOf(0).equals(present.get(torqueRegister)) && !differing().isEmpty();
  }

  Map<String, Long> differing() {
    Map<String, Long> values = new LinkedHashMap<>(declared);
    values.entrySet().removeAll(present.entrySet());
    return values;
  }

  void readBack() {
    present = read();
  }

  /** What would change, as {@code {register: {from, to}}}. */
  Map<String, Object> intended() {
    return changesTo(declared);
  }

  /** What has been read back changed. */
  Map<String, Object> changed() {
    return changesTo(present);
  }

  private Map<String, Object> changesTo(Map<String, Long> after) {
    Map<String, Object> changes = new LinkedHashMap<>();
    for (String register : declared.keySet()) {
      Long from = Objects.requireNonNull(before.get(register));
      Long to = Objects.requireNonNull(after.get(register));
      if (!from.equals(to)) {
        Map<String, Long> change = new LinkedHashMap<>();
        change.put("from", from);
        change.put("to", to);
        changes.put(register, change);
      }
    }
    return changes;
  }

  /** Writes what differs, checked as a whole, and reads it back. After a failure too, if it can. */
  static void carryOut(Robot robot, List<EepromPlan> plans) {
    // Twice, since a change of mode may reset a limit that was right before.
    for (int pass = 0; pass < 2; pass++) {
      List<EepromPlan> open = plans.stream().filter(plan -> !plan.differing().isEmpty()).toList();
      if (open.isEmpty()) {
        return;
      }
      Map<String, Map<String, Long>> values = new LinkedHashMap<>();
      open.forEach(plan -> values.put(plan.servo, plan.differing()));
      List<TendonException> failures = new ArrayList<>();
      attempt(() -> robot.write(values), failures);
      open.forEach(plan -> attempt(plan::readBack, failures));
      if (!failures.isEmpty()) {
        throw failures.get(0);
      }
    }
    for (EepromPlan plan : plans) {
      if (!plan.differing().isEmpty()) {
        throw new TendonException(
            ErrorCode.SERVO_ERROR,
            plan.servo + " does not keep " + String.join(", ", plan.differing().keySet()));
      }
    }
  }

  private static void attempt(Runnable step, List<TendonException> failures) {
    try {
      step.run();
    } catch (TendonException e) {
      failures.add(e);
    }
  }
}
