package dev.tendon.cli.node;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Tells from the container's services whether a node is up. */
final class Readiness {
  private static final String BRIDGE_ONLINE = "(osgi.condition.id=dev.tendon.mqtt.online)";

  private final Container container;
  private final int servosNeeded;

  Readiness(Container container, int servosNeeded) {
    this.container = container;
    this.servosNeeded = servosNeeded;
  }

  /** What the node still waits for, if anything. */
  Optional<String> missing() {
    if (!container.started()) {
      return Optional.of("the bundles to start");
    } else if (robot().isEmpty()) {
      return Optional.of("the bundle dev.tendon.devices");
    } else if (ContainerServices.find(container, BRIDGE_ONLINE).isEmpty()) {
      return Optional.of("the MQTT broker");
    } else if (onlineServos().size() < servosNeeded) {
      return Optional.of("the simulated servos");
    }
    return Optional.empty();
  }

  List<String> onlineServos() {
    List<String> names = new ArrayList<>();
    Optional<Object> robot = robot();
    try {
      if (robot.isPresent()
          && ContainerServices.call(robot.get(), Robot.class.getName(), "servos")
              instanceof List<?> servos) {
        for (Object servo : servos) {
          if (ContainerServices.call(servo, Servo.class.getName(), "online")
                  instanceof Boolean online
              && online) {
            names.add(String.valueOf(ContainerServices.call(servo, Servo.class.getName(), "name")));
          }
        }
      }
    } catch (InvocationTargetException beingSwapped) {
      return List.of();
    }
    return names;
  }

  private Optional<Object> robot() {
    return ContainerServices.ofType(container, Robot.class.getName());
  }
}
