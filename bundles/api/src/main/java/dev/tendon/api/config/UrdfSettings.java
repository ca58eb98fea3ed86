package dev.tendon.api.config;

import java.nio.file.Path;
import java.util.List;

/**
 * The robot's description, and the chain in it from the base link to the tool link. Its limits are
 * part of each {@link JointSettings} already.
 *
 * @param text the file as it was when the settings were read
 * @param warnings what the file leaves unset that its user should know of
 */
public record UrdfSettings(
    Path file, String text, String base, String tool, List<String> warnings) {}
