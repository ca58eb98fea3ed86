package dev.tendon.poses.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Mode;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.robot.ServoState;
import dev.tendon.poses.internal.TaughtPose.Position;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The declared and the taught poses, under one set of settings. A declared pose wins. */
final class PoseBook {
  private static final String WARNING = "warning";

  private final Settings settings;
  private final Robot robot;
  private final Map<String, Map<String, Double>> declared;
  private final PoseFolder taught;

  PoseBook(Settings settings, Robot robot) {
    this.settings = settings;
    this.robot = robot;
    declared = settings.robot().poses();
    taught = new PoseFolder(settings.home());
  }

  Map<String, Double> named(String name) {
    Map<String, Double> positions = new LinkedHashMap<>();
    find(name)
        .positions()
        .forEach(
            (joint, position) -> {
              JointType now = typeOf(joint);
              if (now != position.type()) {
                throw refusal(
                    "the pose '%s' has %s in %s, but that joint is now in %s; teach it again with save_pose"
                        .formatted(
                            name, joint, position.type().positionUnit(), now.positionUnit()));
              }
              positions.put(joint, position.value());
            });
    return positions;
  }

  private TaughtPose find(String name) {
    Map<String, Double> pose = declared.get(name);
    if (pose == null) {
      requireTaught(name);
      return taught.load(name);
    }
    Map<String, Position> positions = new LinkedHashMap<>();
    pose.forEach(
        (key, value) ->
            robot
                .members(key)
                .forEach(joint -> positions.put(joint, new Position(typeOf(joint), value))));
    return new TaughtPose(positions);
  }

  private JointType typeOf(String joint) {
    return settings.joints().stream()
        .filter(entry -> entry.name().equals(joint))
        .map(entry -> entry.mechanism().type())
        .findFirst()
        .orElse(JointType.ROTARY);
  }

  private void requireTaught(String name) {
    if (!taught.has(name)) {
      throw refusal("no pose is called '" + name + "'; " + Names.suggest(name, names()));
    }
  }

  private Set<String> names() {
    Set<String> names = new LinkedHashSet<>(declared.keySet());
    names.addAll(taught.names());
    return names;
  }

  /** One that cannot be read has an {@code error} in place of its servos. */
  List<Map<String, Object>> list() {
    List<Map<String, Object>> all = new ArrayList<>();
    for (String name : names()) {
      Map<String, Object> entry = entry(name);
      try {
        entry.put("servos", find(name).data());
        if (declared.containsKey(name) && taught.has(name)) {
          entry.put(WARNING, "it hides a taught pose of that name, which delete_pose removes");
        }
      } catch (TendonException e) {
        entry.put("error", e.getMessage());
      }
      all.add(entry);
    }
    return all;
  }

  private Map<String, Object> entry(String name) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("name", name);
    entry.put("source", declared.containsKey(name) ? "declared" : "taught");
    return entry;
  }

  /** Saves where these servos or groups are. With none, those are all joints but wheels. */
  Map<String, Object> save(String name, List<String> servos, boolean overwrite) {
    if (declared.containsKey(name)) {
      throw refusal(
          "tendon.yaml declares the pose '%s', and would win over a taught one; change it there, or choose another name"
              .formatted(name));
    }
    boolean replaces = taught.has(name);
    if (replaces && !overwrite) {
      throw refusal(
          "there is a pose '" + name + "' already; choose another name, or allow overwrite");
    }
    Map<String, Position> positions = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>();
    for (Servo servo : servos.isEmpty() ? allJoints() : joints(servos)) {
      ServoState state = reading(servo);
      // Finer than any servo's pulse.
      double value = Math.round(state.positionDeg() * 1e5) / 1e5;
      positions.put(servo.name(), new Position(state.type(), value));
      outsideLimits(servo, state).ifPresent(warnings::add);
    }
    if (positions.isEmpty()) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "no joint has been found, so there is no pose to save; see the bus's state");
    }
    TaughtPose pose = new TaughtPose(positions);
    taught.save(name, pose);
    Map<String, Object> saved = entry(name);
    saved.put("servos", pose.data());
    saved.put("replaced", replaces);
    if (!warnings.isEmpty()) {
      saved.put(WARNING, String.join("; ", warnings) + ", so a move to this pose may be refused");
    }
    return saved;
  }

  // A joint that is missing fails the whole: a pose without it would move the others all the same.
  private List<Servo> allJoints() {
    Set<String> names = new LinkedHashSet<>();
    settings.joints().stream()
        .filter(joint -> joint.mechanism().shadowOf() == null)
        .forEach(joint -> names.add(joint.name()));
    robot.servos().stream()
        .filter(servo -> servo.model().isPresent() && servo.joint().mechanism().shadowOf() == null)
        .forEach(servo -> names.add(servo.name()));
    try {
      return names.stream().map(robot::servo).filter(servo -> !isWheel(servo)).toList();
    } catch (TendonException e) {
      throw new TendonException(
          e.code(), e.getMessage() + ". To leave it out, name the servos of the pose");
    }
  }

  private static boolean isWheel(Servo servo) {
    return state(servo).mode() == Mode.VELOCITY;
  }

  private List<Servo> joints(List<String> names) {
    List<Servo> joints =
        names.stream()
            .flatMap(name -> robot.members(name).stream())
            .distinct()
            .map(robot::servo)
            .toList();
    for (Servo servo : joints) {
      String leader = servo.joint().mechanism().shadowOf();
      if (leader != null) {
        throw refusal(
            "%s shadows %s, and has no pose of its own; name %2$s".formatted(servo.name(), leader));
      }
    }
    return joints;
  }

  private static ServoState state(Servo servo) {
    return servo
        .state()
        .orElseThrow(
            () ->
                servo.model().isEmpty()
                    ? new TendonException(
                        ErrorCode.UNKNOWN_MODEL,
                        servo.name() + " is of an unknown model; deploy a descriptor for it")
                    : new TendonException(
                        ErrorCode.OFFLINE,
                        servo.name() + " is offline; check its power and cable"));
  }

  // A joint that is not ready may read a whole turn off.
  private static ServoState reading(Servo servo) {
    ServoState state = state(servo);
    Optional<String> why = servo.whyNotReady();
    if (why.isPresent()) {
      throw new TendonException(
          ErrorCode.NOT_READY,
          "the position of " + servo.name() + " cannot be trusted: " + why.get());
    }
    return state;
  }

  private static Optional<String> outsideLimits(Servo servo, ServoState state) {
    JointSettings joint = servo.joint();
    double halfPulse =
        joint.mechanism().travelPerRev() / servo.model().orElseThrow().pulsesPerRev() / 2;
    double position = state.positionDeg();
    return position >= joint.minDeg() - halfPulse && position <= joint.maxDeg() + halfPulse
        ? Optional.empty()
        : Optional.of(
            "%s is at %s %s, outside its limits"
                .formatted(servo.name(), Text.number(position), state.type().positionUnit()));
  }

  @Nullable Map<String, Object> delete(String name) {
    if (declared.containsKey(name) && !taught.has(name)) {
      throw refusal("the pose '" + name + "' is declared in tendon.yaml; remove it there");
    }
    requireTaught(name);
    // Some file systems take Rest and rest for one file.
    String park = settings.robot().parkPose();
    boolean parks =
        name.equals(park) || (name.equalsIgnoreCase(park) && !taught.names().contains(name));
    if (parks && !declared.containsKey(park)) {
      throw refusal(
          "'%s' is the park_pose of tendon.yaml, and the node would not start without it; change that first"
              .formatted(park));
    }
    taught.delete(name);
    return declared.containsKey(name)
        ? Map.of(WARNING, "the taught pose is deleted, and the one that tendon.yaml declares stays")
        : null;
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
