package dev.tendon.settings;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the keys that say how a servo drives its joint. */
final class MechanismKeys {
  private static final double SMALLEST = 0.001;
  private static final double LARGEST = 100_000;
  // Of a servo's turn: 5 degrees, which is well above the play and the droop of any model.
  private static final double USUAL_LAG = 5.0 / 360;
  private static final List<String> ROTARY_KEYS =
      List.of("offset_deg", "min_deg", "max_deg", "max_velocity_rpm", "max_lag_deg");
  private static final List<String> LINEAR_KEYS =
      List.of("offset_mm", "min_mm", "max_mm", "max_velocity_mm_s", "max_lag_mm");

  private MechanismKeys() {}

  /** A shadow has what it leaves out from the joint that it {@code shadows}. */
  static Mechanism read(String name, Section servo, @Nullable JointSettings shadows) {
    Mechanism inherited = shadows == null ? Mechanism.DIRECT : shadows.mechanism();
    boolean linear = servo.inFile("mm_per_rev").isPresent();
    boolean geared = servo.inFile("gear_ratio").isPresent();
    if (linear && geared) {
      throw servo
          .require("gear_ratio")
          .error(
              "mm_per_rev is the travel for one turn of the servo, gears included; leave gear_ratio out");
    }
    JointType type = linear ? JointType.LINEAR : geared ? JointType.ROTARY : inherited.type();
    double travel =
        linear
            ? factor(servo.require("mm_per_rev"))
            : geared ? 360 / factor(servo.require("gear_ratio")) : inherited.travelPerRev();
    requireUnits(name, servo, type);
    String lagKey = "max_lag_" + type.positionUnit();
    if (shadows == null) {
      refuse(servo, lagKey, lagKey + " belongs to a servo that shadows another; move it there");
      return new Mechanism(
          type,
          travel,
          null,
          0,
          servo.value("on_stop", MechanismKeys::holds, false),
          servo.inFile("joint").map(Scalars::line).orElse(null));
    }
    if (type != inherited.type()) {
      refuse(
          servo,
          linear ? "mm_per_rev" : "gear_ratio",
          "one of '%s' and '%s' turns and the other slides; a shadow has its joint's mechanism if you leave this key out"
              .formatted(name, shadows.name()));
    }
    for (String key : List.of("on_stop", "joint")) {
      refuse(
          servo,
          key,
          "%s holds for the whole joint; move it to '%s'".formatted(key, shadows.name()));
    }
    return new Mechanism(
        type,
        travel,
        shadows.name(),
        servo.value(lagKey, lag -> Scalars.within(lag, SMALLEST, LARGEST), USUAL_LAG * travel),
        inherited.holdsOnStop(),
        null);
  }

  private static void requireUnits(String name, Section servo, JointType type) {
    for (int i = 0; i < ROTARY_KEYS.size(); i++) {
      if (type == JointType.LINEAR) {
        refuse(
            servo,
            ROTARY_KEYS.get(i),
            "'%s' is a linear joint; give %s in place of %s"
                .formatted(name, LINEAR_KEYS.get(i), ROTARY_KEYS.get(i)));
      } else {
        refuse(
            servo,
            LINEAR_KEYS.get(i),
            "%s is for a linear joint; give '%s' its mm_per_rev, or use %s"
                .formatted(LINEAR_KEYS.get(i), name, ROTARY_KEYS.get(i)));
      }
    }
  }

  private static void refuse(Section servo, String key, String why) {
    if (servo.inFile(key).isPresent()) {
      throw servo.require(key).error(why);
    }
  }

  private static double factor(YamlValue value) {
    if (value.number() <= 0) {
      throw value.error(
          Names.key(value.name())
              + " must be above 0; if the joint moves against its servo, add reverse: true");
    }
    return Scalars.within(value, SMALLEST, LARGEST);
  }

  private static boolean holds(YamlValue onStop) {
    return switch (Names.key(onStop.text())) {
      case "hold" -> true;
      case "limp" -> false;
      default ->
          throw onStop.error("on_stop must be hold or limp, not " + Text.quote(onStop.text()));
    };
  }
}
