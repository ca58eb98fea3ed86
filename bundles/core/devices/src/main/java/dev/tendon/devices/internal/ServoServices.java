package dev.tendon.devices.internal;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.devices.internal.service.DeviceManager;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/**
 * Keeps a {@link Servo} service registered for each servo, on a thread of its own, since binding
 * runs other bundles' code.
 */
final class ServoServices {
  private final BundleContext context;
  private final BundleOwners owners;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread created = new Thread(work, "tendon-servo-services");
            created.setDaemon(true);
            return created;
          });
  private final Map<Key, ServiceRegistration<Servo>> registered = new ConcurrentHashMap<>();
  private volatile @Nullable Robot robot;

  private record Key(String name, Servo servo) {}

  ServoServices(BundleContext context, BundleOwners owners) {
    this.context = context;
    this.owners = owners;
  }

  void follow(Robot followed) {
    robot = followed;
  }

  void update() {
    if (robot != null) {
      try {
        thread.execute(this::reconcile);
      } catch (RejectedExecutionException e) {
        // Closed meanwhile, with every service withdrawn.
      }
    }
  }

  private void reconcile() {
    Robot followed = robot;
    Set<Key> wanted =
        followed == null
            ? Set.of()
            : followed.servos().stream()
                .map(servo -> new Key(servo.name(), servo))
                .collect(Collectors.toSet());
    withdrawAllBut(wanted);
    for (Key key : wanted) {
      if (!registered.containsKey(key) && robot != null) {
        registered.put(
            key,
            context.registerService(
                Servo.class,
                owners.perBundle(owner -> DeviceManager.servoFor(key.servo(), owner)),
                FrameworkUtil.asDictionary(
                    Map.<String, Object>of(
                        "servo.name",
                        key.name(),
                        "servo.bus",
                        key.servo().bus(),
                        "servo.id",
                        key.servo().identity().id()))));
      }
    }
  }

  private void withdrawAllBut(Set<Key> wanted) {
    for (Key key : List.copyOf(registered.keySet())) {
      ServiceRegistration<Servo> registration =
          wanted.contains(key) ? null : registered.remove(key);
      if (registration != null) {
        registration.unregister();
      }
    }
  }

  void close() {
    robot = null;
    thread.shutdown();
    try {
      thread.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    withdrawAllBut(Set.of());
  }
}
