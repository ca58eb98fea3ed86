package dev.tendon.settings;

import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads the declared poses. They are held against the limits when they are used, so that a pose
 * never keeps smaller limits from taking hold.
 */
final class PosesSection {
  private PosesSection() {}

  static Map<String, Map<String, Double>> read(Map<String, YamlValue> entries, JointNames names) {
    Map<String, Map<String, Double>> poses = new LinkedHashMap<>();
    entries.forEach(
        (name, value) -> {
          value.requireWholeKey();
          poses.put(Scalars.name(value, name, "the pose name"), pose(name, value, names));
        });
    return Collections.unmodifiableMap(poses);
  }

  private static Map<String, Double> pose(String pose, YamlValue value, JointNames names) {
    Map<String, YamlValue> entries = Section.entriesOf(value);
    if (entries.isEmpty()) {
      throw value.error(
          "the pose '%s' is empty; give positions, as in {shoulder: -60}".formatted(pose));
    }
    Map<String, Double> positions = new LinkedHashMap<>();
    entries.forEach(
        (name, entry) -> {
          entry.requireWholeKey();
          if (names.isAll(name) && entries.size() > 1) {
            throw entry.error(
                "'all' gives every joint of '%s' a position; leave out the others".formatted(pose));
          }
          for (String joint : names.isAll(name) ? List.of(name) : names.joints(entry, name)) {
            double position = JointsSection.position(entry);
            if (positions.computeIfAbsent(joint, unset -> position) != position) {
              throw entry.error(
                  "the pose '%s' gives '%s' two positions; give it one".formatted(pose, joint));
            }
          }
        });
    return Collections.unmodifiableMap(positions);
  }

  /** A wrong name must show now, and not when the robot is meant to park. */
  static String parkPose(Section safety, Set<String> declared, Path home) {
    YamlValue value =
        safety
            .inFile("park_pose")
            .orElseThrow(
                () ->
                    safety
                        .require("on_exit")
                        .error("on_exit park needs a park_pose; add one, such as park_pose: rest"));
    String name = Scalars.name(value, value.text(), "the pose name");
    if (!declared.contains(name) && !Files.exists(home.resolve("data/poses/" + name + ".json"))) {
      throw value.error(
          "no declared or taught pose is called %s; %s"
              .formatted(Text.quote(name), Names.suggest(name, declared)));
    }
    return name;
  }
}
