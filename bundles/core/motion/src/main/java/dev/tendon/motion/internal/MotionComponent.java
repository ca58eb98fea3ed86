package dev.tendon.motion.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.Operations;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.files.Home;
import dev.tendon.motion.internal.activity.Activities;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * Offers the motion operations. It depends on {@link Operations} so that it goes when they do: no
 * motion runs on after its caller has been told that it was cut off.
 */
@Component(reference = @Reference(name = "operations", service = Operations.class))
public final class MotionComponent {
  private static final long LOOK_EVERY_MS = 20;

  private final MotionOperations operations;
  private final List<ServiceRegistration<Operation>> registrations;
  private final ServiceRegistration<Stoppable> stops;
  private final ScheduledExecutorService timer =
      Executors.newScheduledThreadPool(
          2,
          task -> {
            Thread thread = new Thread(task, "tendon-motion");
            thread.setDaemon(true);
            return thread;
          });
  private @Nullable Robot robot;
  private @Nullable Safety safety;

  @Activate
  public MotionComponent(BundleContext context) {
    operations =
        new MotionOperations(Home.orDefault(context.getProperty(Home.PROPERTY)), System::nanoTime);
    for (Activities activities : List.of(operations.motions, operations.takes)) {
      var unused =
          timer.scheduleWithFixedDelay(activities::look, 0, LOOK_EVERY_MS, TimeUnit.MILLISECONDS);
    }
    stops = context.registerService(Stoppable.class, operations.permits, null);
    registrations =
        operations.all().stream()
            .map(operation -> context.registerService(Operation.class, operation, null))
            .toList();
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  synchronized void setRobot(Robot next) {
    robot = next;
    operations.use(next);
  }

  synchronized void unsetRobot(Robot gone) {
    if (gone.equals(robot)) {
      robot = null;
      operations.use(null);
    }
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  synchronized void setSafety(Safety next) {
    safety = next;
    operations.permits.use(next);
  }

  synchronized void unsetSafety(Safety gone) {
    if (gone.equals(safety)) {
      safety = null;
      operations.permits.use(null);
    }
  }

  @Deactivate
  void close() throws InterruptedException {
    operations.use(null);
    registrations.forEach(ServiceRegistration::unregister);
    stops.unregister();
    timer.shutdown();
    timer.awaitTermination(1, TimeUnit.SECONDS);
  }
}
