package dev.tendon.devices.internal.soak;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Following;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.safety.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts and ends the courses, controllers and line taps of a run. */
final class Plugins {
  private static final String ENDED = " has ended: ";

  private record Playing(PluginRun run, Following following, Owner owner) {}

  private final Rig rig;
  private final Client client;
  private final Dice dice;
  private final Findings findings;
  private final List<Playing> courses = new ArrayList<>();
  private final List<ErraticController> controllers = new ArrayList<>();
  private int runs;

  Plugins(Rig rig, Client client, Dice dice) {
    this.rig = rig;
    this.client = client;
    this.dice = dice;
    findings = rig.findings;
    rig.onEvent(this::noteEnd);
  }

  void startCourse() {
    List<WatchedServo> servos = choose(servo -> servo.mode().holdsPosition());
    StraightCourse course =
        new StraightCourse(new PluginRun("course" + ++runs, rig), servos, rig, dice);
    Owner owner = dice.anyOf(client.owners());
    try {
      Following following = client.robotFor(owner).follow(course);
      course.started();
      findings.tally("courses", 1);
      courses.add(new Playing(course.run, following, owner));
      var unused = following.done().whenComplete((nothing, thrown) -> answered(course.run, thrown));
      if (dice.oneIn(2)) {
        following.finish();
      }
    } catch (TendonException e) {
      findings.note("", course.run.name + " is refused: " + e.getMessage());
    }
  }

  private void answered(PluginRun run, @Nullable Throwable thrown) {
    TendonException failure = thrown == null ? null : Futures.failure(thrown);
    if (failure != null && failure.code() == ErrorCode.SUPERSEDED) {
      findings.tally("courses taken over", 1);
    }
    courses.removeIf(each -> each.run().equals(run));
    run.answered(failure == null ? null : failure.getMessage());
  }

  void startController() {
    ErraticController controller =
        new ErraticController(
            new PluginRun("controller" + ++runs, rig), choose(servo -> true), rig, dice);
    rig.node().controllers().add(controller);
    try {
      rig.node().controllers().start(controller.name());
      controller.started();
      controllers.add(controller);
    } catch (TendonException e) {
      findings.note("", controller.name() + " is refused: " + e.getMessage());
      rig.node().controllers().remove(controller);
    }
  }

  private void noteEnd(Event event) {
    for (ErraticController controller : controllers) {
      String start = "the controller " + controller.name() + ENDED;
      if (event.message().startsWith(start)) {
        String reason = event.message().substring(start.length());
        controller.run.answered(reason.equals("it has finished") ? null : reason);
      }
    }
  }

  /** One or two servos, which mostly can be claimed. */
  private List<WatchedServo> choose(Predicate<WatchedServo> fits) {
    List<WatchedServo> able =
        rig.joints().stream().filter(fits).filter(WatchedServo::torque).toList();
    List<WatchedServo> choices = able.isEmpty() || dice.oneIn(10) ? rig.joints() : able;
    return Stream.of(dice.anyOf(choices), dice.anyOf(choices)).distinct().toList();
  }

  void addFailingTap() {
    int[] callsLeft = {dice.below(40)};
    boolean withError = dice.oneIn(2);
    var unused =
        dice.anyOf(rig.node().robot().buses())
            .tap(
                (sent, bytes, offset, length) -> {
                  if (callsLeft[0]-- < 0) {
                    findings.fault("", "a line tap was called after it had thrown");
                  } else if (callsLeft[0] < 0) {
                    findings.happened("", "line taps that threw");
                    if (withError) {
                      throw new StackOverflowError("planted");
                    }
                    throw new IllegalStateException("planted");
                  }
                });
  }

  void ownerEnded(Owner owner) {
    courses.stream()
        .filter(course -> course.owner().equals(owner))
        .forEach(course -> course.run().revoke("courses whose owner ended"));
  }

  /** Cancels a course or stops a controller, if there is one. It does not wait. */
  void cancelAny() {
    if (!courses.isEmpty() && dice.oneIn(2)) {
      cancel(dice.anyOf(courses));
    } else if (!controllers.isEmpty()) {
      ErraticController controller = dice.anyOf(controllers);
      controller.run.revoke("controllers stopped");
      var unused = rig.node().controllers().stop(controller.name());
    }
  }

  private static void cancel(Playing course) {
    course.run().revoke("courses cancelled");
    course.following().cancel();
  }

  void withdrawAny() {
    if (!controllers.isEmpty()) {
      withdraw(dice.anyOf(controllers));
    }
  }

  private void withdraw(ErraticController controller) {
    controller.run.revoke("controllers withdrawn");
    rig.node().controllers().remove(controller);
    awaitAnswer(controller.run);
    controllers.remove(controller);
  }

  /** Ends every run, each of which must be answered. */
  void endAll() {
    List.copyOf(controllers).forEach(this::withdraw);
    for (Playing course : List.copyOf(courses)) {
      if (dice.oneIn(2)) {
        course.following().finish();
      } else {
        cancel(course);
      }
      awaitAnswer(course.run());
    }
  }

  private void awaitAnswer(PluginRun run) {
    if (!rig.conditions.scheduler.runUntil(run::over, Client.PATIENCE_NANOS)) {
      findings.fault("", run.name + " was never answered");
    }
  }
}
