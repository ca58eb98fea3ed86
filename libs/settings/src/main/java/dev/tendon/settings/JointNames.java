package dev.tendon.settings;

import dev.tendon.api.config.JointSettings;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the groups, and checks every name by which the file refers to joints. */
final class JointNames {
  private static final String ALL = "all";

  private final Buses buses;
  private final Map<String, JointSettings> servos = new LinkedHashMap<>();
  private final Map<String, YamlValue> declared;
  private final Map<String, List<String>> groups = new LinkedHashMap<>();

  JointNames(Buses buses, List<JointSettings> joints, Map<String, YamlValue> declared) {
    this.buses = buses;
    this.declared = declared;
    joints.forEach(joint -> servos.put(joint.name(), joint));
    declared.forEach(this::requireFreeName);
    declared.forEach(
        (name, value) -> groups.put(name, withoutShadows(value, members(name, value, List.of()))));
  }

  Map<String, List<String>> groups() {
    return Collections.unmodifiableMap(groups);
  }

  /** The entry of a servo that the file names. */
  Optional<JointSettings> servo(String name) {
    return Optional.ofNullable(servos.get(name));
  }

  /** Whether a name is the built-in group, whose members are known only in a running node. */
  boolean isAll(String name) {
    return name.equals(ALL) && !servos.containsKey(ALL);
  }

  /** The joints that a joint's or a declared group's name stands for. */
  List<String> joints(YamlValue place, String name) {
    List<String> group = groups.get(name);
    return group != null ? group : withoutShadows(place, List.of(requireServo(place, name)));
  }

  private void requireFreeName(String name, YamlValue place) {
    place.requireWholeKey();
    Scalars.name(place, name, "the group name");
    if (servos.containsKey(name) || name.equals(ALL)) {
      throw place.error(
          "'%s' is %s; give the group another name"
              .formatted(
                  name, servos.containsKey(name) ? "a servo" : "built in, and holds every joint"));
    }
    Optional<DefaultName> taken = DefaultName.parse(name, buses);
    if (taken.isPresent()) {
      throw taken.get().refusal(place);
    }
  }

  /** {@code within} are the groups whose members are being listed, outermost first. */
  private List<String> members(String group, YamlValue value, List<String> within) {
    if (within.contains(group)) {
      throw value.error(
          "the group '%s' contains itself; take it out of '%s'"
              .formatted(group, within.get(within.size() - 1)));
    }
    if (groups.containsKey(group)) {
      return groups.get(group);
    }
    if (value.isEmpty() || value.items().isEmpty()) {
      throw value.error(
          "the group '%s' is empty; list its joints, as in [shoulder, elbow]".formatted(group));
    }
    List<String> path = Stream.concat(within.stream(), Stream.of(group)).toList();
    Set<String> members = new LinkedHashSet<>();
    Set<String> listed = new LinkedHashSet<>();
    for (YamlValue item : value.items()) {
      String name = item.text();
      if (!listed.add(name)) {
        throw item.error(
            "the group '%s' lists %s twice; list it once".formatted(group, Text.quote(name)));
      }
      YamlValue inner = declared.get(name);
      members.addAll(
          inner == null ? List.of(requireServo(item, name)) : members(name, inner, path));
    }
    return List.copyOf(members);
  }

  /** A shadow is part of its joint, so it may be listed beside that and not in its place. */
  private List<String> withoutShadows(YamlValue place, List<String> names) {
    List<String> joints = new ArrayList<>();
    for (String name : names) {
      String joint = servo(name).map(servo -> servo.mechanism().shadowOf()).orElse(name);
      if (!names.contains(joint)) {
        throw place.error(
            "'%s' shadows '%s' and goes where that goes; name '%s' instead"
                .formatted(name, joint, joint));
      }
      if (joint.equals(name)) {
        joints.add(name);
      }
    }
    return List.copyOf(joints);
  }

  private String requireServo(YamlValue place, String name) {
    if (servos.containsKey(name)) {
      return name;
    }
    if (name.equals(ALL)) {
      throw place.error(
          "'all' cannot stand here, as it changes with the servos that are found; name the joints");
    }
    DefaultName address =
        DefaultName.parse(name, buses)
            .orElseThrow(
                () ->
                    place.error(
                        "no servo or group is called %s; %s"
                            .formatted(
                                Text.quote(name),
                                Names.suggest(
                                    name,
                                    Stream.concat(
                                            servos.keySet().stream(), declared.keySet().stream())
                                        .toList()))));
    for (JointSettings servo : servos.values()) {
      if (servo.bus().equals(address.bus()) && servo.id() == address.id()) {
        throw place.error(
            "'%s' is called '%s' on line %s; use that name"
                .formatted(name, servo.name(), servo.idLine()));
      }
    }
    return name;
  }
}
