package dev.tendon.devices.internal.service;

import dev.tendon.api.control.Joint;
import dev.tendon.api.control.JointCommand;
import dev.tendon.api.control.Joints;
import dev.tendon.devices.internal.joint.JointView;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The typed face of a {@link RobotService}. */
final class JointsService implements Joints {
  private final RobotService robot;

  JointsService(RobotService robot) {
    this.robot = robot;
  }

  @Override
  public List<Joint> all() {
    return robot.all().stream().<Joint>map(servo -> new JointView(servo.device())).toList();
  }

  @Override
  public Joint named(String name) {
    return new JointView(robot.servo(name).device());
  }

  @Override
  public CompletableFuture<Void> command(Map<String, JointCommand> commands) {
    Map<String, Map<String, Object>> payloads = new LinkedHashMap<>();
    commands.forEach((name, command) -> payloads.put(name, command.toPayload()));
    return robot.command(payloads);
  }
}
