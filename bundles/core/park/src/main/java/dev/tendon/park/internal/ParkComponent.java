package dev.tendon.park.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.Operations;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.motion.Poses;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Parks when the framework exits. Its bundle stops first, so all else still works meanwhile. Every
 * reference is optional, so that only its own bundle's stop ends it.
 */
@Component
public final class ParkComponent {
  private static final Logger LOG = LoggerFactory.getLogger(ParkComponent.class);
  private static final long CHECK_EVERY_SECONDS = 1;
  // The bridge to MQTT stops next, and the last event is to pass it first.
  private static final long TIME_TO_PUBLISH_MS = 200;

  private final BundleContext context;
  private final ParkPoseCheck check = new ParkPoseCheck();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "tendon-park"));

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Settings settings;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Poses poses;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Robot robot;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Safety safety;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Operations operations;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Controllers controllers;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Events events;

  /** The launcher's word that the user has asked for the exit a second time. */
  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY,
      target = "(tendon.exit=hurried)")
  volatile @Nullable BooleanSupplier hurried;

  @Activate
  public ParkComponent(BundleContext context) {
    this.context = context;
    var unused =
        timer.scheduleWithFixedDelay(
            this::checkPose, CHECK_EVERY_SECONDS, CHECK_EVERY_SECONDS, TimeUnit.SECONDS);
  }

  private void checkPose() {
    Settings present = settings;
    Poses known = poses;
    Robot found = robot;
    try {
      if (present != null && known != null && found != null) {
        check.run(present, known, found, this::publish);
      }
    } catch (RuntimeException e) {
      LOG.debug("The park pose could not be checked", e);
    }
  }

  @Deactivate
  void close() {
    timer.shutdown();
    Settings present = settings;
    String pose = present == null ? null : present.robot().parkPose();
    Bundle framework = context.getBundle(0);
    if (pose != null && framework != null && framework.getState() == Bundle.STOPPING) {
      publish(park(pose));
      try {
        Thread.sleep(TIME_TO_PUBLISH_MS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Event park(String pose) {
    Robot found = robot;
    Safety latch = safety;
    Operations calls = operations;
    Controllers running = controllers;
    BooleanSupplier again = hurried;
    if (found == null || latch == null || calls == null || running == null) {
      return Parking.notParked(pose, "a part of the node has not started, or is being swapped");
    }
    publish(
        new Event(
            "park_started",
            null,
            "Parking at '" + pose + "'. A stop or a second Ctrl-C makes the joints hold"));
    return new Parking(
            found, latch, calls, running, again == null ? () -> false : again, System::nanoTime)
        .run(pose);
  }

  private void publish(Event event) {
    Events hub = events;
    if (hub == null) {
      LOG.warn("{}", event.message());
    } else {
      hub.publish(event);
    }
  }
}
