package dev.tendon.homeassistant.internal;

import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.formats.json.Json;
import dev.tendon.joints.JointScale;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Describes a node's topics in Home Assistant's terms, with one message for each entity. */
final class Entities {
  static final String PREFIX = "homeassistant";

  private static final Pattern NOT_IN_TOPICS = Pattern.compile("[^a-zA-Z0-9_-]");

  private final String node;
  private final String version;
  private final String root;

  Entities(String node, String version) {
    this.node = node;
    this.version = version;
    root = root(node);
  }

  static String status(String node) {
    return root(node) + "/status";
  }

  /** Matches the node's discovery topics, and those of other programs that use the same name. */
  static String filter(String node) {
    return PREFIX + "/+/" + level(node) + "/+/config";
  }

  /** The {@link Entity#servo} of a discovery message, if it is this node's. */
  static Optional<String> servoOf(String node, Map<?, ?> message) {
    if (message.get("unique_id") instanceof String id && id.startsWith(root(node) + "/")) {
      String[] levels = id.split("/", -1);
      return Optional.of(levels.length > 3 ? levels[2] : "");
    }
    return Optional.empty();
  }

  List<Entity> ofNode() {
    Device device = new Device("", Map.of("name", node, "model", "Tendon", "sw_version", version));
    device.add(
        "button",
        "Stop",
        Map.of(
            "command_topic",
            root + "/request/stop",
            "payload_press",
            "{}",
            "qos",
            1,
            "icon",
            "mdi:stop-circle"));
    device.add(
        "binary_sensor",
        "Stopped",
        Map.of(
            "state_topic",
            root + "/safety",
            "value_template",
            onIf("stopped"),
            "device_class",
            "problem"));
    return device.entities;
  }

  List<Entity> ofServo(
      String servo, Mechanism mechanism, Model model, int firmware, Optional<Range> range) {
    Device device =
        new Device(
            servo,
            Map.of(
                "name",
                node + " " + servo,
                "model",
                model.name(),
                "sw_version",
                Integer.toString(firmware),
                "via_device",
                root));
    if (mechanism.shadowOf() == null) {
      addControls(device, mechanism, model, range);
    } else {
      device.add(
          "binary_sensor",
          "Torque",
          Map.of("state_topic", device.state(), "value_template", onIf("torque")));
    }
    JointType type = mechanism.type();
    boolean linear = type == JointType.LINEAR;
    device.measure(
        linear ? "Travel" : "Angle",
        rounded("position_" + type.positionUnit(), mechanism),
        Map.of("unit_of_measurement", symbol(type)));
    if (has(model, Role.PRESENT_VELOCITY)) {
      device.measure(
          "Velocity",
          rounded("velocity_" + type.speedUnit(), mechanism),
          Map.of("unit_of_measurement", linear ? "mm/s" : "rpm"));
    }
    if (has(model, Role.PRESENT_CURRENT) && model.maPerCurrentUnit().isPresent()) {
      device.measure(
          "Current",
          "current_a | round(2)",
          Map.of("unit_of_measurement", "A", "device_class", "current"));
    }
    if (has(model, Role.PRESENT_INPUT_VOLTAGE)) {
      device.measure(
          "Voltage",
          "voltage_v | round(1)",
          Map.of("unit_of_measurement", "V", "device_class", "voltage"));
    }
    if (has(model, Role.PRESENT_TEMPERATURE)) {
      device.measure(
          "Temperature",
          "temperature_c",
          Map.of("unit_of_measurement", "°C", "device_class", "temperature"));
    }
    device.add(
        "binary_sensor",
        "Fault",
        Map.of(
            "state_topic",
            device.state(),
            "value_template",
            onIf("errors"),
            "device_class",
            "problem"));
    device.add(
        "sensor",
        "Errors",
        Map.of(
            "state_topic",
            device.state(),
            "value_template",
            "{{ value_json.errors | join(', ') or 'none' }}",
            "entity_category",
            "diagnostic"));
    return device.entities;
  }

  private static void addControls(
      Device device, Mechanism mechanism, Model model, Optional<Range> range) {
    range.ifPresent(
        limits -> device.add("number", "Position", position(device, mechanism, limits)));
    // As a setting it is spared when a whole room is switched off, which would drop the joint.
    device.add(
        "switch",
        "Torque",
        Map.of(
            "command_topic",
            device.set("torque"),
            "state_topic",
            device.state(),
            "value_template",
            onIf("torque"),
            "entity_category",
            "config"));
    if (has(model, Role.LED_RED, Role.LED_GREEN, Role.LED_BLUE)) {
      // With "brightness", switching on sends the last colour rather than ON, which is white.
      device.add(
          "light",
          "LED",
          Map.of(
              "command_topic",
              device.set("led"),
              "rgb_command_topic",
              device.set("led"),
              "rgb_command_template",
              "{{ '#%02x%02x%02x' | format(red, green, blue) }}",
              "on_command_type",
              "brightness"));
    } else if (has(model, Role.LED)) {
      device.add("light", "LED", Map.of("command_topic", device.set("led")));
    }
  }

  private static Map<String, Object> position(Device device, Mechanism mechanism, Range range) {
    String key = "position_" + mechanism.type().positionUnit();
    int decimals = JointScale.decimals(mechanism);
    String end = "%." + decimals + "f";
    // Home Assistant logs an error for each value outside the range, and takes None as unknown.
    String template =
        "{{ %1$s if %2$s <= %1$s <= %3$s else 'None' }}"
            .formatted(
                "value_json." + rounded(key, mechanism),
                String.format(Locale.ROOT, end, range.min()),
                String.format(Locale.ROOT, end, range.max()));
    // A box, since a slip on a slider would swing the joint.
    return Map.of(
        "command_topic",
        device.set(key),
        "state_topic",
        device.state(),
        "value_template",
        template,
        "min",
        range.min(),
        "max",
        range.max(),
        "step",
        1 / Math.pow(10, decimals),
        "mode",
        "box",
        "unit_of_measurement",
        symbol(mechanism.type()));
  }

  private static String rounded(String key, Mechanism mechanism) {
    return key + " | round(" + JointScale.decimals(mechanism) + ")";
  }

  private static String symbol(JointType type) {
    return type == JointType.LINEAR ? "mm" : "°";
  }

  private static boolean has(Model model, Role... roles) {
    return Stream.of(roles).allMatch(role -> model.register(role).isPresent());
  }

  private static String onIf(String key) {
    return "{{ 'ON' if value_json." + key + " else 'OFF' }}";
  }

  private static String root(String node) {
    return "tendon/" + node;
  }

  /** Home Assistant ignores a topic with letters beyond ASCII, so they go in as their codes. */
  private static String level(String name) {
    return NOT_IN_TOPICS
        .matcher(name)
        .replaceAll(other -> "-" + Integer.toHexString(other.group().codePointAt(0)) + "-");
  }

  /** Collects the entities of one servo, or of the node. */
  private final class Device {
    private final List<Entity> entities = new ArrayList<>();
    private final List<Object> availability = new ArrayList<>();
    private final Map<String, Object> description;
    private final String servo;
    private final String id;

    Device(String servo, Map<String, Object> details) {
      this.servo = servo;
      id = servo.isEmpty() ? root : root + "/" + servo;
      description = new TreeMap<>(details);
      description.put("identifiers", List.of(id));
      availability.add(
          new TreeMap<>(Map.of("topic", status(node), "value_template", "{{ value_json.state }}")));
      if (!servo.isEmpty()) {
        availability.add(Map.of("topic", root + "/servo/" + servo + "/availability"));
      }
    }

    String state() {
      return root + "/servo/" + servo + "/state";
    }

    String set(String key) {
      return root + "/servo/" + servo + "/set/" + key;
    }

    void measure(String name, String reading, Map<String, Object> options) {
      Map<String, Object> all = new TreeMap<>(options);
      all.put("state_topic", state());
      all.put("value_template", "{{ value_json." + reading + " }}");
      all.put("state_class", "measurement");
      add("sensor", name, all);
    }

    void add(String component, String name, Map<String, Object> options) {
      String key = name.toLowerCase(Locale.ROOT);
      Map<String, Object> message = new TreeMap<>(options);
      message.put("name", name);
      message.put("unique_id", id + "/" + key);
      message.put("device", description);
      message.put("origin", new TreeMap<>(Map.of("name", "Tendon", "sw_version", version)));
      message.put("availability", availability);
      message.put("availability_mode", "all");
      // The node's name is a level of its own, so that a broker can confine it by a pattern.
      String object = "tendon_" + (servo.isEmpty() ? "" : level(servo) + "_") + key;
      entities.add(
          new Entity(
              String.join("/", PREFIX, component, level(node), object, "config"),
              servo,
              Json.text(message)));
    }
  }
}
