package dev.tendon.setup.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.tables.Addressing;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code adopt} operation: a servo's ID, baud rate and declared settings in one step. */
final class Adopt {

  /** Where the servo is to go. */
  private record Target(Bus bus, int id) {}

  private Adopt() {}

  static Object run(
      Robot robot, Settings settings, Map<String, Object> arguments, Progress progress) {
    Target target = target(robot, settings, arguments);
    int baud =
        (int)
            Values.integer(
                given(arguments, "baud", Addressing.FACTORY_BAUD), "baud", 1_200, 12_000_000);
    int id = id(given(arguments, "id", Addressing.FACTORY_ID), "id");
    requireStillness(robot);

    Bus.Found found = target.bus().adopt(baud, id, target.id(), progress);
    Map<String, @Nullable Object> data = new LinkedHashMap<>();
    String name = nameAt(settings, target);
    data.put("servo", name);
    data.put("id", found.id());
    data.put("baud", found.baud());
    data.put("model", found.model());
    try {
      Servo servo = robot.servo(name);
      EepromPlan plan = new EepromPlan(robot, servo);
      try {
        EepromPlan.carryOut(robot, List.of(plan));
      } finally {
        data.put("changed", plan.changed());
      }
      data.put("ready", servo.whyNotReady().isEmpty());
      servo.whyNotReady().ifPresent(why -> data.put("reason", why));
      return data;
    } catch (TendonException e) {
      throw new TendonException(
          e.code(),
          "the servo is now %s, at ID %s and %s baud, but lacks declared settings: %s. Run apply to finish"
              .formatted(name, found.id(), found.baud(), e.getMessage()),
          data);
    }
  }

  private static Object given(Map<String, Object> arguments, String key, int otherwise) {
    Object value = arguments.get(key);
    return value == null ? otherwise : value;
  }

  private static int id(@Nullable Object value, String what) {
    return (int) Values.integer(value, what, 0, Addressing.HIGHEST_ID);
  }

  private static Target target(Robot robot, Settings settings, Map<String, Object> arguments) {
    String bus = arguments.get("bus") == null ? null : Values.text(arguments.get("bus"), "bus");
    if ((arguments.get("servo") == null) == (arguments.get("new_id") == null)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "give either 'servo', a name in tendon.yaml, or 'new_id', the ID that it is to have");
    }
    if (arguments.get("servo") == null) {
      return new Target(robot.bus(bus), id(arguments.get("new_id"), "new_id"));
    }
    String name = Values.text(arguments.get("servo"), "servo");
    if (robot.groups().containsKey(name)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "adopt takes one servo, and '%s' is a group; %s"
              .formatted(name, Names.suggest("", robot.members(name))));
    }
    Target target = named(robot, settings, name);
    if (bus != null && !robot.bus(bus).name().equals(target.bus().name())) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "%s belongs on bus %s, not %s; connect the servo there, or change tendon.yaml"
              .formatted(name, target.bus().name(), bus));
    }
    return target;
  }

  private static Target named(Robot robot, Settings settings, String name) {
    for (Bus bus : robot.buses()) {
      for (int id = 0; id <= Addressing.HIGHEST_ID; id++) {
        if (name.equals(nameAt(settings, new Target(bus, id)))) {
          return new Target(bus, id);
        }
      }
    }
    throw new TendonException(
        ErrorCode.UNKNOWN_SERVO,
        "tendon.yaml has no servo called %s, so add it or give new_id; %s"
            .formatted(
                Text.quote(name),
                Names.suggest(name, settings.joints().stream().map(JointSettings::name).toList())));
  }

  private static String nameAt(Settings settings, Target target) {
    return settings.joints().stream()
        .filter(joint -> joint.bus().equals(target.bus().name()) && joint.id() == target.id())
        .map(JointSettings::name)
        .findFirst()
        .orElse(target.bus().name() + "-" + target.id());
  }

  /** On every bus, since somebody has their hands in the robot. Its own bus looks more closely. */
  private static void requireStillness(Robot robot) {
    for (Servo servo : robot.servos()) {
      if (servo.state().filter(Adopt::isDriven).isPresent()) {
        throw new TendonException(
            ErrorCode.BUSY, servo.name() + " is moving; wait or stop it, then adopt the servo");
      }
    }
  }

  private static boolean isDriven(ServoState state) {
    return state.torque() && (Boolean.TRUE.equals(state.moving()) || state.owner() != null);
  }
}
