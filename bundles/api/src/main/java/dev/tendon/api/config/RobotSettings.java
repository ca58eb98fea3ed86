package dev.tendon.api.config;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code tendon.yaml} says of the joints taken together.
 *
 * @param groups the joints of each declared group, in order
 * @param poses for each pose, the position of each joint or group in degrees or millimetres
 * @param parkPose the pose of {@code on_exit: park}; else null
 */
public record RobotSettings(
    Map<String, List<String>> groups,
    Map<String, Map<String, Double>> poses,
    @Nullable String parkPose,
    @Nullable UrdfSettings urdf,
    List<ControllerSettings> controllers) {

  public static final RobotSettings NONE =
      new RobotSettings(Map.of(), Map.of(), null, null, List.of());
}
