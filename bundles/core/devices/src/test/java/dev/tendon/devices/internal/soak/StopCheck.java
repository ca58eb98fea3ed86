package dev.tendon.devices.internal.soak;

import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Asks for stops, and holds each answer against the shafts at the moment when it is given. */
final class StopCheck {
  private final Rig rig;
  private final Findings findings;

  StopCheck(Rig rig) {
    this.rig = rig;
    findings = rig.findings;
  }

  /** Latches the stop, or stops the wheels as at the loss of the broker. It does not wait. */
  CompletableFuture<Void> stop(boolean wheelsOnly) {
    findings.happened("", wheelsOnly ? "broker losses" : "latched stops");
    for (WatchedServo servo : rig.servos) {
      servo.motion.revoke(goal -> goal.turnsAWheel() || !wheelsOnly);
      servo.motion.revokeStreams(wheelsOnly);
    }
    long since = rig.conditions.now();
    CompletableFuture<Void> answer =
        wheelsOnly
            ? rig.defect.spoil(rig.node().robot(), rig).stopWheels("the broker is lost")
            : rig.stop("the test");
    return rig.defect
        .spoil(answer)
        .whenComplete(
            (nothing, thrown) ->
                judge(wheelsOnly, since, thrown == null ? null : Futures.failure(thrown)));
  }

  private void judge(boolean wheelsOnly, long since, @Nullable TendonException failure) {
    String answer = failure == null ? "ok" : failure.getMessage();
    findings.note("", "  answer to the stop: " + answer);
    findings.tally(failure == null ? "stops confirmed" : "stops unconfirmed", 1);
    List<?> unconfirmed =
        failure == null
            ? List.of()
            : failure
                .data()
                .map(data -> (List<?>) ((Map<?, ?>) data).get("unconfirmed"))
                .orElse(List.of());
    for (WatchedServo servo : rig.servos) {
      boolean concerned = servo.torque() && !(wheelsOnly && servo.mode().holdsPosition());
      boolean named = answer.contains(servo.name);
      if (concerned && !named && servo.moving() && !servo.motion.lostRace()) {
        findings.fault(servo.name, "still runs after a stop was answered: " + answer);
      } else if (!wheelsOnly
          && concerned
          && !named
          && servo.joint().mechanism().holdsOnStop()
          && servo.setsEffort()
          && !servo.writes.switchedOnSince(since)
          && !servo.writes.torqueInDoubt()) {
        findings.fault(servo.name, "is limp, but the stop was answered: " + answer);
      } else if (named && !answer.contains("could not hold") && servo.inReachSince(since)) {
        findings.fault(servo.name, "was in reach, but the stop was answered: " + answer);
      } else if (!wheelsOnly
          && concerned
          && !unconfirmed.contains(servo.name)
          && servo.cutOffSince(since)
          && !servo.writes.torqueInDoubt()) {
        findings.fault(servo.name, "was out of reach, but the stop was answered: " + answer);
      }
    }
  }
}
