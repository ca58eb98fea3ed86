package dev.tendon.kinematics.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Joints;
import dev.tendon.api.motion.JointPath;
import dev.tendon.api.motion.Planner;
import dev.tendon.api.robot.Robot;
import dev.tendon.ik.Arm;
import dev.tendon.ik.LineTiming;
import dev.tendon.ik.Reach;
import dev.tendon.ik.StraightLine;
import dev.tendon.urdf.JointLimits;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** {@code move_tool}. */
final class ToolPlanner implements Planner {
  private final Robot robot;
  private final Joints joints;
  private final Supplier<Optional<ServoChain>> described;

  ToolPlanner(Robot robot, Joints joints, Supplier<Optional<ServoChain>> described) {
    this.robot = robot;
    this.joints = joints;
    this.described = described;
  }

  @Override
  public String name() {
    return "move_tool";
  }

  @Override
  public String summary() {
    return "Moves the tool to a point or a pose, by joints or on a straight line";
  }

  @Override
  public List<String> keys() {
    return ToolArguments.KEYS;
  }

  @Override
  public JointPath plan(Map<String, Object> arguments, ToDoubleFunction<String> start) {
    ToolArguments wanted = ToolArguments.of(arguments);
    ServoChain chain =
        described
            .get()
            .orElseThrow(
                () ->
                    new TendonException(
                        ErrorCode.UNSUPPORTED,
                        "move_tool needs the robot's description; add robot: {urdf: FILE, tool: LINK} to tendon.yaml"));
    double[] present = chain.toSi(start);
    Arm arm = chain.arm(this::limitsInForce);
    if (!wanted.straight()) {
      return new JointPath(
          chain.names(), List.of(chain.fromSi(Reach.solve(arm, wanted.target(), present))), 0);
    }
    List<double[]> points = StraightLine.follow(arm, wanted.target(), present);
    return new JointPath(
        chain.names(),
        points.stream().map(chain::fromSi).toList(),
        LineTiming.seconds(arm, Drives.of(robot, chain.names()), points));
  }

  private JointLimits limitsInForce(JointSettings servo) {
    Joint joint = joints.named(servo.name());
    JointLimits limits =
        new JointLimits(
            servo.name(),
            servo.mechanism().type(),
            joint.minPosition(),
            joint.maxPosition(),
            joint.maxVelocity());
    if (Double.isNaN(limits.lower())
        || Double.isNaN(limits.upper())
        || Double.isNaN(limits.velocity())) {
      throw new TendonException(
          ErrorCode.OFFLINE, servo.name() + " is offline; check its power and cable");
    }
    if (limits.lower() > limits.upper()) {
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "the limits of %s and its servo's own position limits leave it no room; check its offset"
              .formatted(servo.name()));
    }
    return limits;
  }
}
