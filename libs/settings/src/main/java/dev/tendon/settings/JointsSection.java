package dev.tendon.settings;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.tables.Addressing;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the named servos, and refuses any two that could be taken for each other. */
final class JointsSection {
  private static final double FURTHEST = 10_000_000;
  private static final double FASTEST = 1_000_000;
  private static final List<String> ZERO_KEYS =
      List.of("offset_deg", "min_deg", "max_deg", "offset_mm", "min_mm", "max_mm", "shadows");
  private static final List<String> KEYS =
      List.of(
          "bus",
          "id",
          "reverse",
          "offset_deg",
          "min_deg",
          "max_deg",
          "max_velocity_rpm",
          "model",
          "mode",
          "registers",
          "gear_ratio",
          "mm_per_rev",
          "offset_mm",
          "min_mm",
          "max_mm",
          "max_velocity_mm_s",
          "shadows",
          "max_lag_deg",
          "max_lag_mm",
          "on_stop",
          "joint");

  private final Buses buses;

  JointsSection(Buses buses) {
    this.buses = buses;
  }

  List<JointSettings> read(Map<String, YamlValue> servos) {
    Map<String, JointSettings> byDefaultName = new LinkedHashMap<>();
    servos.forEach(
        (name, value) -> {
          Section servo = Section.of(value, KEYS);
          JointSettings shadowed =
              servo.inFile("shadows").map(key -> shadowed(name, key, servos)).orElse(null);
          JointSettings joint = joint(Scalars.name(value, name, "the servo name"), servo, shadowed);
          JointSettings other = byDefaultName.putIfAbsent(joint.bus() + "-" + joint.id(), joint);
          if (other != null) {
            throw servo
                .require("id")
                .error(
                    "'%s' and '%s' (line %s) are both ID %s on bus '%s'; give each its own ID"
                        .formatted(name, other.name(), other.idLine(), joint.id(), joint.bus()));
          }
        });
    servos.forEach(
        (name, value) -> {
          if (!byDefaultName.containsKey(name)) {
            DefaultName.parse(name, buses)
                .ifPresent(
                    taken -> {
                      throw taken.refusal(value);
                    });
          }
        });
    return List.copyOf(byDefaultName.values());
  }

  private JointSettings shadowed(String shadow, YamlValue key, Map<String, YamlValue> servos) {
    String name = key.text();
    YamlValue entry = servos.get(name);
    if (name.equals(shadow)) {
      throw key.error(
          "'%s' cannot shadow itself; name the other motor of its axis".formatted(name));
    }
    if (entry == null) {
      throw key.error(
          "shadows must name an entry of servos, and %s is none; %s"
              .formatted(Text.quote(name), Names.suggest(name, servos.keySet())));
    }
    Section servo = Section.of(entry, KEYS);
    if (servo.inFile("shadows").isPresent()) {
      throw key.error(
          "'%s' is a shadow itself; name the servo that takes the joint's commands"
              .formatted(name));
    }
    return joint(name, servo, null);
  }

  private JointSettings joint(String name, Section servo, @Nullable JointSettings shadowed) {
    YamlValue id = servo.require("id");
    String bus = bus(name, servo);
    if (shadowed != null && !shadowed.bus().equals(bus)) {
      throw servo
          .require("shadows")
          .error(
              "'%s' is on bus '%s' and '%s' on '%s', but twin motors get their goals in one packet; put both on one bus"
                  .formatted(name, bus, shadowed.name(), shadowed.bus()));
    }
    Mechanism mechanism = MechanismKeys.read(name, servo, shadowed);
    JointType type = mechanism.type();
    String unit = type.positionUnit();
    double min = servo.value("min_" + unit, JointsSection::position, Double.NEGATIVE_INFINITY);
    double max = servo.value("max_" + unit, JointsSection::position, Double.POSITIVE_INFINITY);
    if (min > max) {
      throw servo
          .require("min_" + unit)
          .error(
              "min_%s %s of '%s' is over its max_%s %s; the limits are the joint's, lowest first"
                  .formatted(unit, Text.number(min), name, unit, Text.number(max)));
    }
    return new JointSettings(
        name,
        bus,
        (int) id.integer(0, Addressing.HIGHEST_ID),
        servo.value("reverse", YamlValue::flag, false),
        servo.value("offset_" + unit, JointsSection::position, 0.0),
        min,
        max,
        servo.value(
            "max_velocity_" + type.speedUnit(), JointsSection::speedCap, Double.POSITIVE_INFINITY),
        id.line(),
        ZERO_KEYS.stream()
            .flatMap(key -> servo.inFile(key).stream())
            .mapToInt(YamlValue::line)
            .min()
            .orElse(0),
        setup(servo, shadowed),
        mechanism);
  }

  /** A shadow runs in its joint's mode. */
  private static ServoSetup setup(Section servo, @Nullable JointSettings shadowed) {
    ServoSetup own = SetupKeys.read(servo);
    if (shadowed == null || shadowed.setup().mode() == null) {
      return own;
    }
    ServoSetup joint = shadowed.setup();
    if (own.mode() != null && own.mode() != joint.mode()) {
      throw servo
          .require("mode")
          .error(
              "a shadow runs in the mode of its joint, which line %s declares; leave mode out"
                  .formatted(joint.modeLine()));
    }
    return own.mode() != null
        ? own
        : new ServoSetup(
            own.model(), own.modelLine(), joint.mode(), joint.modeLine(), own.registers());
  }

  private String bus(String name, Section servo) {
    Optional<YamlValue> given = servo.inFile("bus");
    if (given.isEmpty()) {
      return buses
          .implied()
          .orElseThrow(
              () ->
                  servo.error(
                      "'%s' names no bus; add one of %s"
                          .formatted(name, String.join(", ", buses.names()))));
    }
    String bus = given.get().text();
    if (!buses.names().contains(bus)) {
      throw given
          .get()
          .error("unknown bus " + Text.quote(bus) + "; " + Names.suggest(bus, buses.names()));
    }
    return bus;
  }

  static double position(YamlValue value) {
    return Scalars.within(value, -FURTHEST, FURTHEST);
  }

  private static double speedCap(YamlValue value) {
    if (value.number() <= 0) {
      throw value.error(Names.key(value.name()) + " must be above 0; leave it out for no cap");
    }
    return Scalars.within(value, 0, FASTEST);
  }
}
