package dev.tendon.controller.follow.internal;

import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.control.Joints;
import dev.tendon.api.robot.Robot;
import dev.tendon.settings.controllers.FollowParameters;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the controller type {@code follow}. */
@Component
public final class FollowType implements ControllerType {
  private final Robot robot;
  private final Joints joints;
  private final LoopCheck loops;

  @Activate
  public FollowType(
      @Reference Robot robot, @Reference Joints joints, @Reference Controllers controllers) {
    this.robot = robot;
    this.joints = joints;
    loops = new LoopCheck(controllers);
  }

  @Override
  public String name() {
    return FollowParameters.TYPE;
  }

  @Override
  public Controller create(ControllerSettings settings) {
    return new FollowController(settings, robot, joints, loops);
  }
}
