package dev.tendon.cli.doctor;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.joints.StopHolds;
import dev.tendon.tables.Declaration;
import dev.tendon.tables.ModeNames;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Holds servos against the set-up that {@code tendon.yaml} declares for them. */
final class SetupFindings {
  private static final String CHECK = "setup";

  private SetupFindings() {}

  /** From registers that were read first hand. RAM is left out, as a node puts that right. */
  static List<Finding> of(Survey survey, List<JointSettings> joints) {
    List<Finding> findings = new ArrayList<>();
    for (JointSettings joint : joints) {
      survey.reachable().stream()
          .filter(servo -> servo.id() == joint.id() && !joint.setup().equals(ServoSetup.NONE))
          .forEach(servo -> findings.addAll(of(joint, servo)));
    }
    return findings;
  }

  private static List<Finding> of(JointSettings joint, Survey.Seen servo) {
    Model model = servo.model();
    if (model == null) {
      return List.of(
          Finding.problem(
              CHECK,
              "%s cannot be set up as declared, since no descriptor fits its model number %d; fit the right servo, or put its *.servo.yaml into deploy/"
                  .formatted(joint.name(), servo.identity().modelNumber())));
    }
    Declaration declaration = Declaration.of(joint.setup(), model);
    List<Finding> findings = new ArrayList<>();
    declaration
        .fault()
        .ifPresent(fault -> findings.add(Finding.problem(CHECK, joint.name() + ": " + fault)));
    declaration
        .eeprom()
        .forEach(
            (register, declared) -> {
              Long actual = servo.registers().get(register.name());
              if (actual == null) {
                findings.add(
                    Finding.problem(
                        CHECK,
                        "%s: %s could not be read, so it may differ from the declared %d; run doctor again"
                            .formatted(joint.name(), register.name(), declared)));
              } else if (model.register(Role.OPERATING_MODE).filter(register::equals).isPresent()
                  && StopHolds.explain(joint, ModeNames.withValue(model, actual).orElse(null))) {
                findings.add(
                    Finding.warning(
                        CHECK,
                        joint.name()
                            + " is in a position mode, as on_stop: hold leaves it; if a node finds it not ready, run 'tendon apply'"));
              } else if (!actual.equals(declared)) {
                findings.add(drift(joint.name(), register.name(), declared, actual));
              }
            });
    return findings.isEmpty() ? List.of(asDeclared(joint.name())) : findings;
  }

  /** From what a node publishes about a servo. */
  static List<Finding> of(Map<String, Object> servo, boolean declared) {
    String name = String.valueOf(servo.get("name"));
    List<Finding> findings = new ArrayList<>();
    Values.object(servo.getOrDefault("drift", Map.of()), "drift")
        .forEach(
            (register, entry) -> {
              Map<String, Object> values = Values.object(entry, register);
              findings.add(drift(name, register, values.get("declared"), values.get("actual")));
            });
    if (Boolean.FALSE.equals(servo.get("ready"))) {
      String reason = String.valueOf(servo.get("reason"));
      if (findings.isEmpty() || !reason.contains("apply")) {
        findings.add(Finding.problem(CHECK, name + " is not ready: " + reason));
      }
    }
    return findings.isEmpty() && declared ? List.of(asDeclared(name)) : findings;
  }

  private static Finding asDeclared(String servo) {
    return Finding.ok(CHECK, servo + " is set up as declared");
  }

  private static Finding drift(
      String servo, String register, @Nullable Object declared, @Nullable Object actual) {
    return Finding.problem(
        CHECK,
        "%s has drifted: %s is %s, but tendon.yaml declares %s; with torque off, run 'tendon apply'"
            .formatted(servo, register, actual, declared));
  }
}
