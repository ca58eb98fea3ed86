package dev.tendon.motion.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.motion.Planner;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.files.Home;
import dev.tendon.motion.internal.activity.Activities;
import dev.tendon.motion.internal.request.OfferedPlanner;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Offers the motion operations, and runs the threads that watch what they start. */
@Component
public final class MotionComponent {
  private static final Logger LOG = LoggerFactory.getLogger(MotionComponent.class);
  private static final long POLL_MS = 20;
  private static final Duration TIME_TO_END = Duration.ofSeconds(2);

  private final BundleContext context;
  private final MotionOperations operations;
  private final List<ServiceRegistration<Operation>> registrations;

  private final ScheduledExecutorService timer =
      Executors.newScheduledThreadPool(2, daemons("tendon-motion"));
  private final ExecutorService disk =
      Executors.newSingleThreadExecutor(daemons("tendon-recordings"));
  private final ExecutorService workers = Executors.newCachedThreadPool(daemons("tendon-planning"));
  // What withdraws each planner again.
  private final Map<Planner, Runnable> planners =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private @Nullable Poses poses;
  private @Nullable Robot robot;
  private @Nullable Safety safety;

  @Activate
  public MotionComponent(BundleContext context) {
    this.context = context;
    operations =
        new MotionOperations(
            Home.orDefault(context.getProperty(Home.PROPERTY)), System::nanoTime, disk, workers);
    for (Activities activities : List.of(operations.motions, operations.recorders)) {
      var unused =
          timer.scheduleWithFixedDelay(activities::poll, 0, POLL_MS, TimeUnit.MILLISECONDS);
    }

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
    operations.useRobot(next);
  }

  synchronized void unsetRobot(Robot gone) {
    if (gone.equals(robot)) {
      robot = null;
      operations.useRobot(null);
    }
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  synchronized void setSafety(Safety next) {
    safety = next;
    operations.useSafety(next);
  }

  synchronized void unsetSafety(Safety gone) {
    if (gone.equals(safety)) {
      safety = null;
      operations.useSafety(null);
    }
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  synchronized void setPoses(Poses next) {
    poses = next;
    operations.usePoses(next);
  }

  synchronized void unsetPoses(Poses gone) {
    if (gone.equals(poses)) {
      poses = null;
      operations.usePoses(null);
    }
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addPlanner(Planner planner) {
    OfferedPlanner offered;
    try {
      offered = new OfferedPlanner(planner);
    } catch (RuntimeException | LinkageError e) {
      LOG.warn("{} is not offered: {}", planner.getClass().getName(), e.toString());
      return;
    }
    ServiceRegistration<Operation> registration =
        context.registerService(Operation.class, operations.add(offered), null);
    planners.put(
        planner,
        () -> {
          operations.remove(offered);
          registration.unregister();
        });
  }

  void removePlanner(Planner planner) {
    Runnable withdraw = planners.remove(planner);
    if (withdraw != null) {
      withdraw.run();
    }
  }

  @Deactivate
  void close() {
    // While the operations are still offered, so that each caller gets its own true answer.
    operations.close(TIME_TO_END);
    registrations.forEach(ServiceRegistration::unregister);
    timer.shutdown();
    disk.shutdown();
    workers.shutdownNow();
  }

  private static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
