package dev.tendon.park.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.ServoState;
import dev.tendon.text.Text;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Warns of a park pose that a move would refuse, while there is time to mend it. */
final class ParkPoseCheck {
  // A pose that was taught at a limit may be half a pulse past it.
  private static final double SLACK = 0.1;

  private @Nullable String warned;

  /** Publishes each fault once. */
  void run(Settings settings, Poses poses, Robot robot, Consumer<Event> events) {
    String pose = settings.robot().parkPose();
    if (pose == null) {
      warned = null;
      return;
    }
    String fault = null;
    try {
      poses.named(pose).forEach((joint, position) -> check(settings, robot, joint, position));
    } catch (TendonException e) {
      if (e.code() != ErrorCode.OUT_OF_RANGE
          && e.code() != ErrorCode.BAD_REQUEST
          && e.code() != ErrorCode.UNSUPPORTED) {
        // Nothing can be told just now, as under a stop.
        return;
      }
      fault =
          "The node will hold at its exit, since it cannot park at '%s': %s"
              .formatted(pose, e.getMessage());
    }
    if (fault != null && !fault.equals(warned)) {
      events.accept(new Event("park_pose_unusable", null, fault));
    }
    warned = fault;
  }

  private static void check(Settings settings, Robot robot, String joint, double position) {
    for (JointSettings limits : settings.joints()) {
      if (limits.name().equals(joint)
          && (position < limits.minDeg() - SLACK || position > limits.maxDeg() + SLACK)) {
        throw new TendonException(
            ErrorCode.OUT_OF_RANGE,
            "%s at %s %s is outside its limits in tendon.yaml; change the pose or the limits"
                .formatted(joint, Text.number(position), limits.mechanism().type().positionUnit()));
      }
    }
    Optional<ServoState> state =
        robot.servos().stream()
            .filter(servo -> servo.name().equals(joint))
            .findFirst()
            .flatMap(servo -> servo.state());
    if (state.isEmpty()) {
      return;
    }
    try {
      // The servo has limits of its own, and so has the robot's description.
      robot.check(
          Map.of(
              joint,
              Map.of("torque", true, "position_" + state.get().type().positionUnit(), position)));
    } catch (TendonException e) {
      // A limp joint may itself stand outside them, which is no fault of the pose.
      if (e.code() == ErrorCode.STOPPED
          || (e.code() == ErrorCode.OUT_OF_RANGE && !e.getMessage().contains("torque on"))) {
        throw e;
      }
    }
  }
}
