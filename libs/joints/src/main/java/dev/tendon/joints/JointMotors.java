package dev.tendon.joints;

import dev.tendon.api.config.JointSettings;
import java.util.List;
import java.util.stream.Stream;

/** Finds the motors that share an axis. */
public final class JointMotors {
  private JointMotors() {}

  /** Those of {@code servos} that shadow this joint. */
  public static List<JointSettings> shadowsOf(String joint, List<JointSettings> servos) {
    return servos.stream().filter(servo -> joint.equals(servo.mechanism().shadowOf())).toList();
  }

  /** Each name followed by those of its shadows, and none twice. */
  public static List<String> withShadows(List<String> names, List<JointSettings> servos) {
    return names.stream()
        .flatMap(
            name ->
                Stream.concat(
                    Stream.of(name), shadowsOf(name, servos).stream().map(JointSettings::name)))
        .distinct()
        .toList();
  }
}
