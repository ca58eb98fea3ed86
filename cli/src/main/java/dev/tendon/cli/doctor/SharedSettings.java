package dev.tendon.cli.doctor;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.RobotSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Mode;
import dev.tendon.ports.SerialPorts;
import dev.tendon.tables.Declaration;
import java.io.File;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The settings that may be passed on: names, numbers, and words that Tendon knows. Any other text
 * could be a secret in the wrong place, and is withheld here and in messages.
 */
final class SharedSettings {
  private static final String WITHHELD = "(withheld)";
  private static final Pattern DEVICE = Pattern.compile("/dev/[\\w/.+-]+");
  private static final Pattern URL_OR_LOGIN = Pattern.compile("\\S*(://|@)\\S*");

  private final Catalog catalog;
  private final List<String> withheld = new ArrayList<>();
  private final Map<String, @Nullable Object> data = new LinkedHashMap<>();

  SharedSettings(Settings settings, Catalog catalog) {
    this.catalog = catalog;
    data.put("node", settings.node());
    data.put("publish_rate", rate(settings.publishRateHz()));
    data.put("mqtt_port", settings.mqttPort());
    data.put("http_port", settings.httpPort());
    data.put("has_login", settings.login() != null);
    data.put("outside_brokers", settings.broker().urls().size());
    RobotSettings robot = settings.robot();
    data.put(
        "on_exit",
        robot.parkPose() != null ? "park" : settings.releaseOnExit() ? "release" : "hold");
    data.put("park_pose", robot.parkPose());
    data.put("heartbeat_ms", settings.heartbeatMs());
    data.put("home_assistant", settings.homeAssistant());
    data.put("buses", settings.buses().stream().map(this::bus).toList());
    data.put("servos", settings.joints().stream().map(this::joint).toList());
    data.put("groups", robot.groups());
    data.put("poses", robot.poses());
    data.put("has_urdf", robot.urdf() != null);
    data.put("controllers", robot.controllers().stream().map(this::controller).toList());
    withheld.sort(Comparator.comparingInt(String::length).reversed());
  }

  Map<String, @Nullable Object> data() {
    return data;
  }

  /** A node's messages may name addresses that these settings do not have, so those go too. */
  String censor(String message) {
    String text = message;
    for (String secret : withheld) {
      text = text.replaceAll("(?<!\\w)" + Pattern.quote(secret) + "(?!\\w)", WITHHELD);
    }
    return URL_OR_LOGIN.matcher(text).replaceAll(WITHHELD);
  }

  private Object bus(BusSettings bus) {
    String address = bus.address();
    boolean device =
        DEVICE.matcher(address).matches()
            || SerialPorts.isWindowsPort(address)
            || new File(address).exists();
    Map<String, @Nullable Object> entry = new LinkedHashMap<>();
    entry.put("name", bus.name());
    entry.put(
        "transport",
        allow(bus.transport(), Set.of("serial", "tcp", "sim").contains(bus.transport())));
    entry.put("address", allow(address, device && bus.transport().equals("serial")));
    entry.put("protocol", allow(bus.protocol(), bus.protocol().matches("[12]")));
    entry.put("baud", bus.baud() == 0 ? null : bus.baud());
    entry.put("rate", rate(bus.rateHz()));
    return entry;
  }

  private Object joint(JointSettings joint) {
    Map<String, @Nullable Object> entry = new LinkedHashMap<>();
    entry.put("name", joint.name());
    entry.put("bus", joint.bus());
    entry.put("id", joint.id());
    entry.put("reverse", joint.reverse());
    Mechanism mechanism = joint.mechanism();
    String unit = mechanism.type().positionUnit();
    entry.put("offset_" + unit, joint.offsetDeg());
    entry.put("min_" + unit, limit(joint.minDeg()));
    entry.put("max_" + unit, limit(joint.maxDeg()));
    entry.put("max_velocity_" + mechanism.type().speedUnit(), limit(joint.maxVelocityRpm()));
    if (mechanism.type() == JointType.LINEAR) {
      entry.put("mm_per_rev", mechanism.travelPerRev());
    } else {
      entry.put("gear_ratio", 360 / mechanism.travelPerRev());
    }
    if (mechanism.shadowOf() != null) {
      entry.put("shadows", mechanism.shadowOf());
      entry.put("max_lag_" + unit, mechanism.maxLag());
    }
    entry.put("on_stop", mechanism.holdsOnStop() ? "hold" : "limp");
    ServoSetup setup = joint.setup();
    String model = setup.model();
    Mode mode = setup.mode();
    entry.put("model", model == null ? null : allow(model, namesKnownModel(setup)));
    entry.put("mode", mode == null ? null : mode.key());
    Map<String, Long> registers = new LinkedHashMap<>();
    for (ServoSetup.Value value : setup.registers()) {
      if (catalog.models().stream().anyMatch(each -> each.register(value.register()).isPresent())) {
        registers.put(value.register(), value.raw());
      } else {
        withheld.add(value.register());
      }
    }
    entry.put("registers", registers);
    return entry;
  }

  /** Its parameters are left out, since a plugin's may be any text. */
  private Object controller(ControllerSettings controller) {
    String type = controller.type();
    return new TreeMap<>(
        Map.of(
            "name",
            controller.name(),
            "type",
            allow(type, Set.of("follow", "diff_drive").contains(type))));
  }

  private boolean namesKnownModel(ServoSetup setup) {
    return catalog.models().stream().anyMatch(model -> Declaration.admits(setup, model.name()));
  }

  private String allow(String text, boolean allowed) {
    if (!allowed && !text.isBlank()) {
      withheld.add(text);
    }
    return allowed ? text : WITHHELD;
  }

  private static Object rate(double hertz) {
    return Double.isFinite(hertz) ? hertz : "max";
  }

  private static @Nullable Double limit(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
