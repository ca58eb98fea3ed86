package dev.tendon.poses.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Offers the poses and their operations. They stay through a swap of what they need. */
@Component(immediate = true)
public final class PosesComponent implements Poses {
  private final List<ServiceRegistration<Operation>> registrations;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Settings settings;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Robot robot;

  @Activate
  public PosesComponent(BundleContext context) {
    registrations =
        PoseOperation.all(this::book).stream()
            .map(operation -> context.registerService(Operation.class, operation, null))
            .toList();
  }

  private PoseBook book() {
    Settings present = settings;
    Robot found = robot;
    if (present == null || found == null) {
      throw new TendonException(
          ErrorCode.BUSY,
          "the node is starting, or a part of it is being swapped; try again in a moment");
    }
    return new PoseBook(present, found);
  }

  @Override
  public Map<String, Double> named(String name) {
    return book().named(name);
  }

  @Deactivate
  void close() {
    registrations.forEach(ServiceRegistration::unregister);
  }
}
