package dev.tendon.settings;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.config.UrdfSettings;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.UrdfJoint;
import dev.tendon.urdf.UrdfSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the robot's description, matches its joints to servos, and gives those its limits. */
final class RobotSection {
  static final List<String> KEYS = List.of("urdf", "tool", "base");

  private final YamlValue urdfKey;
  private final UrdfSource source;
  private final Urdf urdf;
  private final Map<String, YamlValue> servos;
  private final Map<String, JointSettings> servoByJoint = new HashMap<>();
  private final List<String> warnings = new ArrayList<>();

  /** The servos with their URDF joints and limits. */
  record Described(List<JointSettings> joints, @Nullable UrdfSettings urdf) {}

  private RobotSection(YamlValue urdfKey, Path folder, Map<String, YamlValue> servos) {
    this.urdfKey = urdfKey;
    this.servos = servos;
    Path file = UserFiles.resolve(urdfKey, folder);
    source = urdfKey.located(() -> source(file));
    urdf = Urdf.parse(source);
  }

  /** A relative path starts in {@code folder}. */
  static Described read(Section root, List<JointSettings> joints, Path folder) {
    Map<String, YamlValue> servos = root.named("servos");
    if (root.inFile("robot").isPresent()) {
      Section robot = root.section("robot", KEYS);
      return new RobotSection(robot.require("urdf"), folder, servos).describe(robot, joints);
    }
    for (JointSettings servo : joints) {
      if (servo.mechanism().urdfJoint() != null) {
        throw jointKey(servos, servo)
            .error(
                "joint names a joint of a URDF file, and there is none; add robot: {urdf: FILE, tool: LINK}");
      }
    }
    return new Described(joints, null);
  }

  private static UrdfSource source(Path file) {
    try {
      return UrdfSource.read(UserFiles.requireReadable(file, file.toString()));
    } catch (IOException e) {
      throw UserFiles.unreadable(file.toString(), e);
    }
  }

  private Described describe(Section robot, List<JointSettings> joints) {
    String base = link(robot, "base").orElseGet(() -> urdfKey.located(urdf::root));
    String tool = link(robot, "tool").orElseGet(() -> urdfKey.located(urdf::leaf));
    List<JointSettings> matched = joints.stream().map(this::match).toList();
    YamlValue place = robot.inFile("tool").orElse(urdfKey);
    for (UrdfJoint joint : place.located(() -> urdf.chain(base, tool)).joints()) {
      requireOneServo(joint, tool);
    }
    return new Described(
        matched, new UrdfSettings(source.file(), source.text(), base, tool, List.copyOf(warnings)));
  }

  private Optional<String> link(Section robot, String key) {
    return robot
        .inFile(key)
        .map(
            value -> {
              String name = value.text();
              return value.located(() -> urdf.requireLink(name));
            });
  }

  private JointSettings match(JointSettings servo) {
    String named = servo.mechanism().urdfJoint();
    UrdfJoint joint = urdf.joints().get(Objects.requireNonNullElse(named, servo.name()));
    YamlValue place = jointKey(servos, servo);
    if (joint == null || !joint.kind().hasAxis() || servo.mechanism().shadowOf() != null) {
      if (named == null) {
        return servo;
      }
      throw place.error(
          joint == null
              ? "%s has no joint %s; %s"
                  .formatted(source.name(), Text.quote(named), Names.suggest(named, movable()))
              : "%s is %s; name a joint that turns or slides"
                  .formatted(what(joint), joint.kind().key()));
    }
    JointSettings other = servoByJoint.putIfAbsent(joint.name(), servo);
    if (other != null) {
      throw place.error(
          "'%s' and '%s' (line %s) both drive %s; if they are twin motors, give one of them shadows instead"
              .formatted(servo.name(), other.name(), other.idLine(), what(joint)));
    }
    if (joint.limits().type() != servo.mechanism().type()) {
      throw place.error(
          servo.mechanism().type() == JointType.ROTARY
              ? "%s is prismatic, but '%s' turns; give the servo its mm_per_rev"
                  .formatted(what(joint), servo.name())
              : "%s is %s, but '%s' slides; remove its mm_per_rev, or make the joint prismatic"
                  .formatted(what(joint), joint.kind().key(), servo.name()));
    }
    return limited(servo, joint, place);
  }

  private JointSettings limited(JointSettings servo, UrdfJoint joint, YamlValue place) {
    JointLimits limits = urdf.limitsOf(joint);
    Mechanism own = servo.mechanism();
    JointType type = own.type();
    double min = Math.max(servo.minDeg(), type.fromSi(limits.lower()));
    double max = Math.min(servo.maxDeg(), type.fromSi(limits.upper()));
    if (min > max) {
      throw place.error(
          "the limits of '%s' leave it no room, as %s goes from %s to %s; change either"
              .formatted(
                  servo.name(),
                  what(joint),
                  limits.describe(limits.lower()),
                  limits.describe(limits.upper())));
    }
    if (joint.kind() != UrdfJoint.Kind.CONTINUOUS
        && Double.isInfinite(min)
        && Double.isInfinite(max)) {
      warnings.add(
          "%s has no limits set, so '%s' may go anywhere; give lower and upper there, or min_%s and max_%3$s in %s"
              .formatted(what(joint), servo.name(), type.positionUnit(), SettingsLoader.FILE_NAME));
    }
    return new JointSettings(
        servo.name(),
        servo.bus(),
        servo.id(),
        servo.reverse(),
        servo.offsetDeg(),
        min,
        max,
        Math.min(servo.maxVelocityRpm(), type.fromSi(limits.velocity()) / type.perSecond(1)),
        servo.idLine(),
        // With or without limits, the description puts each link where its joint's zero is.
        servo.zeroLine() == 0 ? urdfKey.line() : Math.min(servo.zeroLine(), urdfKey.line()),
        servo.setup(),
        new Mechanism(
            type, own.travelPerRev(), null, own.maxLag(), own.holdsOnStop(), joint.name()));
  }

  private void requireOneServo(UrdfJoint joint, String tool) {
    JointSettings servo = servoByJoint.get(joint.name());
    if (servo == null) {
      throw urdfKey.error(
          "%s moves %s, but no servo drives it; add joint: %s to its entry of servos, or call the servo so"
              .formatted(what(joint), Text.quote(tool), Text.quote(joint.name())));
    }
    // A move of the tool would leave that servo behind, or set the two against each other.
    for (UrdfJoint follower : urdf.joints().values()) {
      JointSettings second = servoByJoint.get(follower.name());
      if (second != null && follower.mimic() != null && urdf.sourceOf(follower).equals(joint)) {
        throw jointKey(servos, second)
            .error(
                "%s mimics %s, so '%s' cannot move by itself; give it shadows: %s, or remove the <mimic>"
                    .formatted(
                        what(follower), Text.quote(joint.name()), second.name(), servo.name()));
      }
    }
  }

  private List<String> movable() {
    return urdf.joints().values().stream()
        .filter(joint -> joint.kind().hasAxis())
        .map(UrdfJoint::name)
        .toList();
  }

  private String what(UrdfJoint joint) {
    return "joint %s (%s)".formatted(Text.quote(joint.name()), source.place(joint.line()));
  }

  /** A servo's {@code joint} key, or else its entry. */
  private static YamlValue jointKey(Map<String, YamlValue> servos, JointSettings servo) {
    YamlValue entry = Objects.requireNonNull(servos.get(servo.name()));
    return Section.peek(entry, "joint").orElse(entry);
  }
}
