package dev.tendon.kinematics.internal;

import dev.tendon.api.Topic;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Joints;
import dev.tendon.api.motion.Planner;
import dev.tendon.api.robot.Robot;
import java.util.List;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * Offers the {@code tool} topic and {@code move_tool}. Both stay through a save of the settings.
 */
@Component(immediate = true)
public final class KinematicsComponent {
  private final BundleContext context;
  private final Robot robot;
  private final Joints joints;
  private volatile Optional<ServoChain> chain = Optional.empty();
  private List<ServiceRegistration<?>> registrations = List.of();

  @Activate
  public KinematicsComponent(
      BundleContext context, @Reference Robot robot, @Reference Joints joints) {
    this.context = context;
    this.robot = robot;
    this.joints = joints;
  }

  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  void setSettings(Settings settings) {
    chain = ServoChain.of(settings);
  }

  // Newer settings are bound before these go, and with none the component is closed.
  void unsetSettings(Settings settings) {}

  @Activate
  void open() {
    registrations =
        List.of(
            context.registerService(Topic.class, new ToolTopic(robot, () -> chain), null),
            context.registerService(
                Planner.class, new ToolPlanner(robot, joints, () -> chain), null));
  }

  @Deactivate
  void close() {
    registrations.forEach(ServiceRegistration::unregister);
  }
}
