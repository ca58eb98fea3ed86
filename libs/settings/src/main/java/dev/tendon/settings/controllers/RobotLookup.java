package dev.tendon.settings.controllers;

import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.api.robot.Robot;
import dev.tendon.formats.yaml.YamlValue;
import java.util.List;

/** The joints of a running node. */
public record RobotLookup(Robot robot) implements JointLookup {
  /** An entry's parameters as the loader saw them, though all on the entry's first line. */
  public static YamlValue parametersOf(ControllerSettings entry) {
    return YamlValue.ofPlain("tendon.yaml", entry.line(), entry.name(), entry.parameters());
  }

  @Override
  public List<String> joints(YamlValue place, String name) {
    return robot.members(name);
  }

  @Override
  public JointType type(String joint) {
    return robot.servo(joint).joint().mechanism().type();
  }
}
