package dev.tendon.joints;

import dev.tendon.api.config.JointSettings;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds the motors that share an axis. */
public final class JointMotors {
  private JointMotors() {}

  /** The name of the joint that a servo drives: its own, or that of the servo which it shadows. */
  public static String jointOf(JointSettings servo) {
    return Objects.requireNonNullElse(servo.mechanism().shadowOf(), servo.name());
  }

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
