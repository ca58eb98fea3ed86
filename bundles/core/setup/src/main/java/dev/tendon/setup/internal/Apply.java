package dev.tendon.setup.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Robot;
import dev.tendon.joints.JointMotors;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The {@code apply} operation: the one way by which declared settings reach EEPROM. */
final class Apply {
  private final List<EepromPlan> plans = new ArrayList<>();
  private final Map<String, TendonException> skipped = new LinkedHashMap<>();
  private final boolean dryRun;

  private Apply(boolean dryRun) {
    this.dryRun = dryRun;
  }

  static Object run(Robot robot, Settings settings, Map<String, Object> arguments) {
    Object dryRun = arguments.get("dry_run");
    Apply apply = new Apply(dryRun != null && Values.flag(dryRun, "dry_run"));
    if (arguments.get("servos") == null) {
      apply.planAll(robot, settings);
    } else {
      apply.planNamed(robot, settings, Values.items(arguments.get("servos")));
    }
    return apply.dryRun ? apply.answer(EepromPlan::intended) : apply.write(robot);
  }

  /** A joint's shadows come with it, since it cannot move while one has drift. */
  private void planNamed(Robot robot, Settings settings, List<?> names) {
    if (names.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "'servos' is empty; name at least one, or leave it out for all");
    }
    List<String> typed = names.stream().map(name -> Values.text(name, "a servo")).toList();
    List<String> joints = typed.stream().flatMap(name -> robot.members(name).stream()).toList();
    for (String name : JointMotors.withShadows(joints, settings.joints())) {
      // One that was not named, and for which nothing is declared, need not even be there.
      if (typed.contains(name) || isDeclared(name, settings)) {
        plans.add(new EepromPlan(robot, robot.servo(name)));
      }
    }
  }

  private static boolean isDeclared(String servo, Settings settings) {
    return settings.joints().stream()
        .anyMatch(joint -> joint.name().equals(servo) && !joint.setup().equals(ServoSetup.NONE));
  }

  /** One servo that is missing or wrong keeps no other from its settings. */
  private void planAll(Robot robot, Settings settings) {
    for (JointSettings joint : settings.joints()) {
      try {
        if (!joint.setup().equals(ServoSetup.NONE)) {
          plans.add(new EepromPlan(robot, robot.servo(joint.name())));
        }
      } catch (TendonException e) {
        skipped.put(joint.name(), e);
      }
    }
    if (plans.isEmpty() && !skipped.isEmpty()) {
      throw new TendonException(
          skipped.values().iterator().next().code(), "nothing was written: " + whySkipped());
    }
  }

  private String whySkipped() {
    return skipped.values().stream()
        .map(TendonException::getMessage)
        .collect(Collectors.joining(". "));
  }

  private Object write(Robot robot) {
    String locked = whyLocked();
    if (!locked.isEmpty()) {
      throw new TendonException(ErrorCode.TORQUE_ON, "nothing was written: " + locked);
    }
    try {
      EepromPlan.carryOut(robot, plans);
    } catch (TendonException e) {
      throw new TendonException(
          e.code(),
          "not all was applied: " + e.getMessage() + ". Run apply again to write what is left",
          answer(EepromPlan::changed));
    }
    return answer(EepromPlan::changed);
  }

  /** Empty if no servo's torque is in the way. */
  private String whyLocked() {
    List<String> names = plans.stream().filter(EepromPlan::locked).map(EepromPlan::servo).toList();
    return names.isEmpty()
        ? ""
        : "EEPROM is locked while torque is on; support the load of "
            + String.join(", ", names)
            + ", then set torque to false";
  }

  private Object answer(Function<EepromPlan, Map<String, Object>> changes) {
    Map<String, Object> changed = new LinkedHashMap<>();
    plans.forEach(plan -> changed.put(plan.servo(), changes.apply(plan)));
    changed.values().removeIf(Map.of()::equals);
    List<String> warnings = new ArrayList<>();
    if (!skipped.isEmpty()) {
      warnings.add("skipped " + String.join(", ", skipped.keySet()) + ": " + whySkipped());
    }
    if (dryRun && !whyLocked().isEmpty()) {
      warnings.add(whyLocked());
    }

    Map<String, Object> data = new LinkedHashMap<>();
    data.put("changed", changed);
    data.put("skipped", List.copyOf(skipped.keySet()));
    data.put("dry_run", dryRun);
    if (!warnings.isEmpty()) {
      data.put("warning", String.join(". ", warnings));
    }
    return data;
  }
}
