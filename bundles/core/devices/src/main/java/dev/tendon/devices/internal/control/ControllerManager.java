package dev.tendon.devices.internal.control;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.devices.internal.safety.Limiter;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * Hands joints to motions and controllers, and runs those for the bus cycles. One serves all buses
 * of a node.
 */
public final class ControllerManager {
  /** The owner's name of every course. */
  private static final String MOTION = "motion";

  private final Limiter limiter;
  private final Answers answers;
  private final Clock clock;
  // A new list for every change, so that bus threads take no lock.
  private final AtomicReference<List<ControllerRun>> runs = new AtomicReference<>(List.of());

  public ControllerManager(Limiter limiter, Answers answers, Clock clock) {
    this.limiter = limiter;
    this.answers = answers;
    this.clock = clock;
  }

  /**
   * Checks a course whole, then plays it.
   *
   * @param places the course's joints, in its order
   * @param catchUp waits for the commands that came before, such as torque on
   */
  public Following follow(Course course, List<BusJoint> places, Permit permit, Runnable catchUp) {
    // A take-over is planned from where the older motion is at this moment.
    ControllerRun older =
        running().stream()
            .filter(run -> run.claims().stream().anyMatch(claim -> places.contains(claim.place)))
            .filter(run -> run.owner().endedBy() == null)
            .findFirst()
            .orElse(null);
    double olderSeconds = older == null ? 0 : older.seconds();
    catchUp.run();
    TrajectoryController trajectory =
        new TrajectoryController(course, places.stream().map(BusJoint::actuator).toList());
    ControllerRun run =
        new ControllerRun(
            trajectory,
            new Owner(MOTION, permit.owner()),
            places,
            Collections.nCopies(places.size(), Quantity.POSITION),
            true,
            clock);
    admit(run, permit);
    trajectory.check();
    synchronized (this) {
      long startAt = clock.nanos();
      if (older != null && older.owner().endedBy() == null) {
        trajectory.skip(older.seconds() - olderSeconds);
        startAt = older.updatedAt();
      }
      handOver(run, permit, startAt);
    }

    return trajectory.following(run);
  }

  /** Starts a controller on its joints, given in the order of its claims. */
  public ControllerRun start(
      Controller controller,
      String name,
      List<BusJoint> places,
      List<Quantity> quantities,
      Permit permit) {
    ControllerRun run =
        new ControllerRun(
            controller, new Owner(name, permit.owner()), places, quantities, false, clock);
    admit(run, permit);
    controller.start(run.joints());
    synchronized (this) {
      handOver(run, permit, clock.nanos());
    }
    return run;
  }

  private void admit(ControllerRun run, Permit permit) {
    run.claims()
        .forEach(claim -> limiter.admitClaim(claim.place.actuator(), permit, claim.goalRole()));
  }

  private void handOver(ControllerRun run, Permit permit, long startAt) {
    admit(run, permit);
    run.startAt(startAt);
    // All are taken before the older runs end, so that none of those stops a joint that this one
    // continues.
    List<JointClaim> replaced =
        run.claims().stream().map(JointClaim::take).filter(Objects::nonNull).toList();
    replaced.forEach(claim -> claim.end(ErrorCode.SUPERSEDED, "a newer motion took over"));
    try {
      // A stop that came just before the joints were taken did not see this run.
      run.claims().forEach(claim -> limiter.admitMotion(permit, claim.goalRole()));
    } catch (TendonException e) {
      run.owner().end(e.code(), e.getMessage());
    }
    runs.updateAndGet(old -> Stream.concat(old.stream(), Stream.of(run)).toList());
  }

  private List<ControllerRun> running() {
    return Objects.requireNonNull(runs.get());
  }

  public boolean anyRunning() {
    return !running().isEmpty();
  }

  /** The update step of a bus's cycle. */
  public void update(ServoRegistry bus, long now) {
    List<ControllerRun> present = running();
    for (int i = 0; i < present.size(); i++) {
      present.get(i).update(bus, now);
    }
  }

  /**
   * Answers each run that has ended, once its joints stand. Called also while the bus is not
   * connected.
   */
  public void settle(ServoRegistry bus) {
    List<ControllerRun> present = running();
    for (int i = 0; i < present.size(); i++) {
      ControllerRun run = present.get(i);
      if (run.settle(bus, clock.nanos())) {
        runs.updateAndGet(old -> old.stream().filter(other -> !other.equals(run)).toList());
        answers.give(run.answer);
      }
    }
  }
}
