package dev.tendon.settings.controllers;

import dev.tendon.api.config.JointType;
import dev.tendon.formats.yaml.YamlValue;
import java.util.List;

/** The joints as the file, or a running node, knows them. */
public interface JointLookup {
  /** The joints that a joint's or a group's name stands for. */
  List<String> joints(YamlValue place, String name);

  JointType type(String joint);
}
