package dev.tendon.park.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * One attempt to park: all that moves stops, the joints go to the pose, and only there does torque
 * go off. The wheels come first, so that nothing turns on if the process is killed later.
 *
 * @param hurried whether the user has asked a second time for the exit
 */
record Parking(
    Robot robot,
    Safety safety,
    Operations operations,
    Controllers controllers,
    BooleanSupplier hurried,
    LongSupplier nanoClock) {
  // With the time to give up, this leaves the other bundles 10 of systemd's 30 s.
  static final int LONGEST_SECONDS = 18;
  private static final int LONGEST_MOVE_SECONDS = 15;
  private static final Duration TIME_TO_STAND = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(20);

  /** Returns the event that says how it went. */
  Event run(String pose) {
    long deadline = nanoClock.getAsLong() + Duration.ofSeconds(LONGEST_SECONDS).toNanos();
    Safety.State asked = safety.state();
    Runnable check = () -> requireWanted(asked, deadline);
    try {
      stopAll(check);
      move(pose, check);
      check.run();
    } catch (TendonException e) {
      return notParked(pose, e.getMessage());
    }
    return release(pose);
  }

  static Event notParked(String pose, String why) {
    return new Event(
        "park_failed",
        null,
        "Not parked at '%s', so torque stays as it is: %s".formatted(pose, why));
  }

  private void requireWanted(Safety.State asked, long deadline) {
    Safety.State now = safety.state();
    if (!now.allowsMotion() || !asked.allowsMotion() || now.stops() != asked.stops()) {
      String reason = now.reason() != null ? now.reason() : asked.reason();
      throw new TendonException(
          ErrorCode.STOPPED,
          (asked.allowsMotion() ? "a stop came" : "the node is stopped")
              + (reason == null ? "" : " (" + reason + ")"));
    }
    if (hurried.getAsBoolean()) {
      throw new TendonException(ErrorCode.CANCELLED, "a second signal, such as Ctrl-C, came");
    }
    if (nanoClock.getAsLong() - deadline > 0) {
      throw new TendonException(
          ErrorCode.TIMEOUT, "it was not there after " + LONGEST_SECONDS + " s");
    }
  }

  private void stopAll(Runnable check) {
    List<CompletableFuture<?>> stops = new ArrayList<>();
    for (Controllers.Status controller : controllers.list()) {
      if (controller.running()) {
        stops.add(controllers.stop(controller.name()));
      }
    }
    stops.add(robot.stopWheels("the node is parking"));
    stops.add(call("cancel", Map.of()));
    await(CompletableFuture.allOf(stops.toArray(CompletableFuture<?>[]::new)), check);
  }

  private void move(String pose, Runnable check) {
    CompletableFuture<String> givenUp = new CompletableFuture<>();
    CompletableFuture<?> move =
        operations.call(
            "move",
            Map.of("pose", pose, "max_duration_s", LONGEST_MOVE_SECONDS),
            new QuietCaller(givenUp));
    try {
      await(move, check);
    } catch (TendonException e) {
      givenUp.complete(e.getMessage());
      if (!Futures.endsWithin(move, TIME_TO_STAND)) {
        throw new TendonException(
            e.code(), e.getMessage() + ", and the joints were not seen to stand");
      }
      throw e.getMessage().contains("max_duration_s")
          ? new TendonException(
              e.code(),
              "the joints' speed limits and caps do not bring them there in %d s; move there before the exit"
                  .formatted(LONGEST_MOVE_SECONDS))
          : e;
    }
  }

  private CompletableFuture<?> call(String operation, Map<String, Object> arguments) {
    return operations.call(operation, arguments, (fraction, message) -> {});
  }

  private static void await(CompletableFuture<?> work, Runnable check) {
    do {
      check.run();
      if (Thread.currentThread().isInterrupted()) {
        throw new TendonException(ErrorCode.CANCELLED, "the exit was interrupted");
      }
    } while (!Futures.endsWithin(work, POLL));
    check.run();
    Futures.await(work, Duration.ZERO);
  }

  private Event release(String pose) {
    Map<String, Map<String, Object>> off = new LinkedHashMap<>();
    for (Servo servo : robot.servos()) {
      // A shadow goes limp with its joint.
      if (servo.model().isPresent() && servo.joint().mechanism().shadowOf() == null) {
        off.put(servo.name(), Map.of("torque", false));
      }
    }
    try {
      Futures.await(robot.command(off), TIME_TO_STAND);
      return new Event("park_finished", null, "Parked at '" + pose + "', and torque is off");
    } catch (TendonException e) {
      return new Event(
          "park_failed",
          null,
          "The joints are at '%s', but not every servo has switched its torque off: %s"
              .formatted(pose, e.getMessage()));
    }
  }

  private record QuietCaller(CompletableFuture<String> gone) implements Progress {
    @Override
    public void report(double fraction, String message) {}

    @Override
    public void onCancel(Consumer<String> action) {
      var unused = gone.thenAccept(action);
    }
  }
}
