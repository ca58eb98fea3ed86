package dev.tendon.settings;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.joints.JointMotors;
import java.util.List;

/**
 * Gives all motors of one axis the same limits, so that none is ever sent where another may not go.
 */
final class Shadows {
  private Shadows() {}

  static List<JointSettings> shareLimits(List<JointSettings> joints) {
    return joints.stream().map(joint -> withLimitsOfTwins(joint, joints)).toList();
  }

  private static JointSettings withLimitsOfTwins(JointSettings joint, List<JointSettings> all) {
    double min = joint.minDeg();
    double max = joint.maxDeg();
    double speed = joint.maxVelocityRpm();
    int zeroLine = joint.zeroLine();
    for (JointSettings twin : all) {
      if (JointMotors.jointOf(twin).equals(JointMotors.jointOf(joint))) {
        min = Math.max(min, twin.minDeg());
        max = Math.min(max, twin.maxDeg());
        speed = Math.min(speed, twin.maxVelocityRpm());
        zeroLine = zeroLine == 0 ? twin.zeroLine() : zeroLine;
      }
    }
    if (min > max) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "%s line %s: the limits of '%s' and of its twin leave the joint no room; give them on '%s' alone"
              .formatted(
                  SettingsLoader.FILE_NAME,
                  joint.idLine(),
                  joint.name(),
                  JointMotors.jointOf(joint)));
    }
    return new JointSettings(
        joint.name(),
        joint.bus(),
        joint.id(),
        joint.reverse(),
        joint.offsetDeg(),
        min,
        max,
        speed,
        joint.idLine(),
        zeroLine,
        joint.setup(),
        joint.mechanism());
  }
}
