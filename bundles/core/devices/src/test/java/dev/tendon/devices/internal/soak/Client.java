package dev.tendon.devices.internal.soak;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.ServoState;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.devices.internal.soak.Request.Result;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends requests as the present owner, and tells the checks of each and of its answer. */
final class Client {
  static final long PATIENCE_NANOS = 30_000 * Conditions.MS;

  private final Rig rig;
  private final Findings findings;
  private final List<Owner> owners = new ArrayList<>(List.of(new Owner("a"), new Owner("b")));

  Client(Rig rig) {
    this.rig = rig;
    findings = rig.findings;
  }

  List<Owner> owners() {
    return owners;
  }

  Robot robotFor(Owner owner) {
    return rig.defect.spoil(rig.node().robotFor(rig.defect.spoil(owner)), rig);
  }

  /** As when a bundle stops, and another takes its place. */
  void end(Owner owner) {
    findings.happened("", "owners ended");
    owner.end(ErrorCode.CANCELLED, "its bundle has stopped");
    owners.replaceAll(each -> each.equals(owner) ? new Owner(owner.name()) : each);
    rig.servos.forEach(
        servo -> servo.motion.revoke(goal -> goal.turnsAWheel() && goal.owner.equals(owner)));
  }

  void ask(Request request) {
    ask(request, () -> {});
  }

  /** {@code meanwhile} runs once a command is queued, or after a request that blocks. */
  void ask(Request request, Runnable meanwhile) {
    request
        .parts()
        .forEach(
            (servo, part) -> {
              findings.note(servo.name, request.text());
              servo.motion.begin(part);
              servo.profile.begin(part);
              servo.writes.begin(part);
            });
    long start = rig.conditions.now();
    CompletableFuture<Void> sent = request.send().get();
    meanwhile.run();
    TendonException failure = failureOf(sent);
    Result result = resultOf(request, failure, rig.conditions.pausedSince(start));
    findings.tally("requests " + result.name().toLowerCase(Locale.ROOT).replace('_', ' '), 1);
    if (failure != null && failure.code() == ErrorCode.NOT_READY) {
      findings.tally("refusals as not ready", 1);
    }
    request
        .parts()
        .forEach(
            (servo, part) -> {
              findings.note(
                  servo.name,
                  "  answer: "
                      + (failure == null ? "ok" : failure.code() + ": " + failure.getMessage()));
              servo.motion.end(result);
              servo.profile.end(part, result);
              servo.writes.end(result, request.halts());
            });
  }

  private static Result resultOf(
      Request request, @Nullable TendonException failure, boolean paused) {
    if (failure == null) {
      return Result.DONE;
    }
    return switch (failure.code()) {
      case TIMEOUT, OFFLINE, SERVO_ERROR -> Result.IN_DOUBT;
      case STOPPED, CANCELLED -> Result.OVERTAKEN;
      case EXPIRED -> paused ? Result.OVERTAKEN : Result.REFUSED;
      default ->
          request.halts() || failure.getMessage().endsWith("was carried out")
              ? Result.IN_DOUBT
              : Result.REFUSED;
    };
  }

  /** Waits for an answer. Null stands for ok. */
  @Nullable TendonException failureOf(CompletableFuture<Void> answer) {
    try {
      rig.conditions.scheduler.await(answer, Duration.ofNanos(PATIENCE_NANOS));
      return null;
    } catch (TendonException e) {
      if (!answer.isDone() || e.code() == ErrorCode.INTERNAL_ERROR) {
        findings.fault("", "a request got no proper answer: " + e.getMessage());
      }
      return e;
    }
  }

  void read(WatchedServo servo, String register) {
    servo.readings.beginRequest();
    try {
      servo.readings.checkRead(
          rig.node().robot().read(Map.of(servo.name, List.of(register))).get(servo.name));
    } catch (TendonException e) {
      findings.note(servo.name, "read failed: " + e.getMessage());
    }
  }

  /** Tells the node roughly where a joint with angle limits is, as somebody who sees it would. */
  void home(WatchedServo servo, double errorDeg) {
    try {
      double angle =
          rig.node()
              .robot()
              .servo(servo.name)
              .home(servo.angle() + errorDeg * servo.travelPerRev() / 360);
      findings.happened(servo.name, "joints homed");
      for (WatchedServo motor : servo.motors()) {
        double reads =
            motor.equals(servo)
                ? angle
                : rig.stateOf(motor).map(ServoState::positionDeg).orElse(Double.NaN);
        if (Math.abs(reads - motor.angle()) < motor.travelPerRev() / 2) {
          motor.limits.homed();
        }
      }
    } catch (TendonException e) {
      findings.note(servo.name, "home failed: " + e.getMessage());
    }
  }
}
