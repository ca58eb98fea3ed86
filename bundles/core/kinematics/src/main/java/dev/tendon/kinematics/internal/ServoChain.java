package dev.tendon.kinematics.internal;

import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.config.UrdfSettings;
import dev.tendon.ik.Arm;
import dev.tendon.urdf.JointLimits;
import dev.tendon.urdf.Urdf;
import dev.tendon.urdf.UrdfChain;
import dev.tendon.urdf.UrdfJoint;
import dev.tendon.urdf.UrdfSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The chain from the base to the tool, and the servo of each of its joints. */
record ServoChain(UrdfChain chain, List<JointSettings> servos) {

  /** Empty if the settings describe no robot. Whoever made them has checked the description. */
  static Optional<ServoChain> of(Settings settings) {
    UrdfSettings urdf = settings.robot().urdf();
    if (urdf == null) {
      return Optional.empty();
    }
    UrdfChain chain =
        Urdf.parse(new UrdfSource(urdf.file(), urdf.text())).chain(urdf.base(), urdf.tool());
    return Optional.of(
        new ServoChain(
            chain, chain.joints().stream().map(joint -> servoOf(joint, settings)).toList()));
  }

  private static JointSettings servoOf(UrdfJoint joint, Settings settings) {
    return settings.joints().stream()
        .filter(servo -> joint.name().equals(servo.mechanism().urdfJoint()))
        .findFirst()
        .orElseThrow();
  }

  List<String> names() {
    return servos.stream().map(JointSettings::name).toList();
  }

  Arm arm(Function<JointSettings, JointLimits> limits) {
    return new Arm(chain, servos.stream().map(limits).toList());
  }

  /** Radians or metres, from each servo's degrees or millimetres. */
  double[] toSi(ToDoubleFunction<String> position) {
    return servos.stream()
        .mapToDouble(servo -> servo.mechanism().type().toSi(position.applyAsDouble(servo.name())))
        .toArray();
  }

  List<Double> fromSi(double[] positions) {
    return IntStream.range(0, positions.length)
        .mapToObj(i -> servos.get(i).mechanism().type().fromSi(positions[i]))
        .toList();
  }
}
