package dev.tendon.setup.internal;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.joints.JointMotors;
import dev.tendon.joints.StopHolds;
import dev.tendon.settings.SettingsText;
import dev.tendon.tables.Declaration;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The {@code export_setup} operation. It brings the file in force up to date, so that all else in
 * it stays: logins, limits, comments and anchors.
 */
final class SetupExport {
  private static final String NOTE = "# Not exported: ";
  private static final Set<String> BUILT_IN_TRANSPORTS = Set.of("serial", "tcp", "sim");
  private static final double DEFAULT_RATE_HZ = 100;

  private final Robot robot;
  private final Settings settings;
  private final List<String> notes = new ArrayList<>();
  private String text;

  private SetupExport(Robot robot, Settings settings) {
    this.robot = robot;
    this.settings = settings;
    text = settings.fileText().replaceAll("(?m)^" + NOTE + ".*\\R?", "");
  }

  static String of(Robot robot, Settings settings) {
    SetupExport export = new SetupExport(robot, settings);
    if (!settings.node().equals("robot") || SettingsText.at(export.text, List.of("node")) != null) {
      export.set(List.of("node"), settings.node());
    }
    settings.buses().forEach(export::putBus);
    settings.joints().forEach(export::putJoint);
    robot.servos().forEach(export::putServo);
    return export.notes.stream()
        .map(note -> NOTE + Text.oneLine(note) + "\n")
        .collect(Collectors.joining("", "", export.text));
  }

  private void set(List<String> path, Object value) {
    text = SettingsText.with(text, path, value);
  }

  /** With what flags have laid over the file, and the rate that the servos were found at. */
  private void putBus(BusSettings bus) {
    Map<String, Object> entry = new LinkedHashMap<>();
    if (BUILT_IN_TRANSPORTS.contains(bus.transport())) {
      entry.put(bus.transport(), bus.address());
    } else {
      entry.put("transport", bus.transport());
      entry.put("address", bus.address());
    }
    boolean samePort =
        entry.keySet().stream()
            .allMatch(key -> SettingsText.at(text, List.of("buses", bus.name(), key)) != null);
    int baud = robot.bus(bus.name()).status().baud();
    if (baud > 0) {
      entry.put("baud", baud);
    }
    if (bus.rateHz() != DEFAULT_RATE_HZ
        || SettingsText.at(text, List.of("buses", bus.name(), "rate")) != null) {
      entry.put("rate", Double.isFinite(bus.rateHz()) ? bus.rateHz() : "max");
    }
    if (!bus.protocol().equals("2")) {
      entry.put("protocol", bus.protocol());
    }
    if (samePort) {
      entry.forEach((key, value) -> set(List.of("buses", bus.name(), key), value));
    } else {
      set(List.of("buses", bus.name()), entry);
    }
  }

  private void putJoint(JointSettings joint) {
    // A bus that a flag has added leaves the file with several, and then none is implied.
    if (settings.buses().size() > 1) {
      set(List.of("servos", joint.name(), "bus"), joint.bus());
    }
    if (robot.servos().stream().noneMatch(servo -> servo.name().equals(joint.name()))) {
      notes.add(joint.name() + ", which has not been found");
    }
  }

  private void putServo(Servo servo) {
    String name = servo.name();
    if (servo.joint().idLine() == 0) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("bus", servo.bus());
      entry.put("id", servo.identity().id());
      set(List.of("servos", name), entry);
    }
    Model model = servo.model().orElse(null);
    if (model == null || !servo.online()) {
      notes.add(name + (servo.online() ? ", which no descriptor fits" : ", which is offline"));
      return;
    }
    PresentSetup present = PresentSetup.read(robot, servo, model);
    present.leftOut().forEach(why -> notes.add(name + ": " + why));
    ServoSetup declared = servo.joint().setup();
    if (declared.model() == null || !Declaration.admits(declared, model.name())) {
      set(List.of("servos", name, "model"), model.name());
    }
    putMode(servo, present.mode());
    putRegisters(name, declared.registers(), present.registers());
  }

  /** A shadow has the mode of its joint, and a file in which it declares another is wrong. */
  private void putMode(Servo servo, @Nullable Mode present) {
    JointSettings joint = servo.joint();
    String shadowed = joint.mechanism().shadowOf();
    if (shadowed != null) {
      if (robot.servos().stream()
          .filter(other -> other.name().equals(shadowed))
          .flatMap(other -> other.state().stream())
          .anyMatch(state -> state.mode() != present)) {
        notes.add("the mode of " + joint.name() + ", which differs from that of " + shadowed);
      }
    } else if (StopHolds.explain(joint, present)) {
      if (joint.setup().mode() == null) {
        notes.add("the mode of " + joint.name() + ", which may be that of its hold after a stop");
      }
    } else if (present != null && present != joint.setup().mode()) {
      set(List.of("servos", joint.name(), "mode"), present.key());
      for (JointSettings shadow : JointMotors.shadowsOf(joint.name(), settings.joints())) {
        List<String> path = List.of("servos", shadow.name(), "mode");
        if (SettingsText.at(text, path) != null) {
          set(path, present.key());
        }
      }
    }
  }

  private void putRegisters(
      String servo, List<ServoSetup.Value> declared, Map<String, Long> present) {
    Map<String, Long> changes = new LinkedHashMap<>(present);
    declared.forEach(value -> changes.remove(value.register(), value.raw()));
    boolean drops = declared.stream().anyMatch(value -> !present.containsKey(value.register()));
    if (drops || (declared.isEmpty() && !present.isEmpty())) {
      set(List.of("servos", servo, "registers"), present);
    } else {
      changes.forEach((name, value) -> set(List.of("servos", servo, "registers", name), value));
    }
  }
}
