package dev.tendon.controller.diffdrive.internal;

import dev.tendon.api.Events;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.api.robot.Robot;
import dev.tendon.settings.controllers.DiffDriveParameters;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the controller type {@code diff_drive}. */
@Component
public final class DiffDriveType implements ControllerType {
  private final Robot robot;
  private final Events events;

  @Activate
  public DiffDriveType(@Reference Robot robot, @Reference Events events) {
    this.robot = robot;
    this.events = events;
  }

  @Override
  public String name() {
    return DiffDriveParameters.TYPE;
  }

  @Override
  public Controller create(ControllerSettings settings) {
    return new DiffDriveController(settings, robot, events);
  }
}
