package dev.tendon.settings;

import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.config.JointType;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.settings.controllers.DiffDriveParameters;
import dev.tendon.settings.controllers.FollowParameters;
import dev.tendon.settings.controllers.JointLookup;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Reads the declared controllers. A type that is not shipped may be a plugin's, so only its bundle
 * can judge it and its parameters.
 */
final class ControllersSection implements JointLookup {
  private final JointNames names;

  private ControllersSection(JointNames names) {
    this.names = names;
  }

  static List<ControllerSettings> read(Map<String, YamlValue> entries, JointNames names) {
    return entries.values().stream().map(new ControllersSection(names)::controller).toList();
  }

  private ControllerSettings controller(YamlValue entry) {
    entry.requireWholeKey();
    String name = Scalars.name(entry, entry.name(), "the controller name");
    if (name.equals("motion")) {
      throw entry.error("'motion' is the owner of every move; give the controller another name");
    }
    Map<String, YamlValue> keys = Section.entriesOf(entry);
    requireWholeKeys(entry);
    List<YamlValue> types =
        keys.values().stream().filter(value -> Names.key(value.name()).equals("type")).toList();
    if (types.size() != 1) {
      throw types.isEmpty()
          ? entry.error(name + " has no type; add type: follow, type: diff_drive or a plugin's")
          : types.get(1).error("duplicate key 'type'; give it once");
    }
    YamlValue typed = types.get(0);
    String type = Scalars.name(typed, Names.key(typed.text()), "the controller type");
    YamlValue parameters = entry.without(typed.name());
    switch (type) {
      case FollowParameters.TYPE -> FollowParameters.read(parameters, this);
      case DiffDriveParameters.TYPE -> DiffDriveParameters.read(parameters, this);
      default -> {}
    }
    return new ControllerSettings(
        name,
        type,
        Collections.unmodifiableMap(Values.object(parameters.plain(), name)),
        entry.line());
  }

  /** A decimal comma would otherwise reach a plugin as a whole number and a further key. */
  private static void requireWholeKeys(YamlValue value) {
    if (value.isMapping()) {
      for (YamlValue inner : value.entries().values()) {
        inner.requireWholeKey();
        requireWholeKeys(inner);
      }
    } else if (value.isList()) {
      value.items().forEach(ControllersSection::requireWholeKeys);
    }
  }

  @Override
  public List<String> joints(YamlValue place, String name) {
    return names.joints(place, name);
  }

  @Override
  public JointType type(String joint) {
    return names.servo(joint).map(servo -> servo.mechanism().type()).orElse(JointType.ROTARY);
  }
}
