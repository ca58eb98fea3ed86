package dev.tendon.devices.internal.soak;

import dev.tendon.api.control.Quantity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of a course or controller, and the check of how it is answered. */
final class PluginRun {
  final String name;
  final List<GoalStream> streams = new ArrayList<>();
  private final Rig rig;
  private boolean over;
  private boolean threw;

  PluginRun(String name, Rig rig) {
    this.name = name;
    this.rig = rig;
  }

  /** Called once the node has handed it the joint. */
  void claim(WatchedServo joint, Quantity quantity, double plannedRpm) {
    joint.motors().forEach(motor -> claimMotor(motor, quantity, plannedRpm));
    rig.findings.tally("twins claimed", joint.motors().size() - 1);
    rig.findings.tally("geared joints claimed", joint.travelPerRev() == 360 ? 0 : 1);
  }

  /** In SI units. */
  void propose(WatchedServo joint, double value) {
    streams.stream()
        .filter(stream -> joint.motors().contains(stream.servo))
        .forEach(stream -> stream.propose(value));
  }

  private void claimMotor(WatchedServo servo, Quantity quantity, double plannedRpm) {
    GoalStream stream =
        new GoalStream(
            servo, quantity, rig.stateOf(servo).orElseThrow(), plannedRpm, rig.conditions);
    streams.add(stream);
    servo.motion.claim(stream);
    servo.limits.claimed();
    rig.findings.note(servo.name, "claimed by " + name);
  }

  boolean over() {
    return over;
  }

  /** Its joints must now stop. */
  void revoke(String cause) {
    if (!over && !revoked()) {
      rig.findings.happened("", cause);
      streams.forEach(GoalStream::revoke);
    }
  }

  boolean revoked() {
    return streams.stream().anyMatch(GoalStream::revoked);
  }

  /** Fails as a plugin's code may. */
  void crash(boolean withError) {
    threw = true;
    revoke(withError ? "errors thrown by plugins" : "exceptions thrown by plugins");
    if (withError) {
      throw new NoClassDefFoundError("planted");
    }
    throw new IllegalStateException("planted");
  }

  void called() {
    if (over) {
      rig.findings.fault("", name + " was called after its end");
    }
  }

  /** {@code failure} is null if it finished, and its joints go on to their last goals. */
  void answered(@Nullable String failure) {
    over = true;
    rig.findings.note("", "  " + name + " is answered: " + (failure == null ? "ok" : failure));
    rig.findings.tally(failure == null ? "runs finished" : "runs ended early", 1);
    if (failure != null && failure.contains("cut off: ") && !threw) {
      rig.findings.fault("", name + " was blamed for a failure of the node: " + failure);
    } else if (failure != null
        && failure.contains("direction or gear changed")
        && streams.stream().noneMatch(stream -> stream.servo.hasAngleLimits())) {
      rig.findings.fault("", name + " was ended by settings that changed nothing: " + failure);
    }
    streams.forEach(stream -> judge(stream, failure));
  }

  private void judge(GoalStream stream, @Nullable String failure) {
    MotionCheck motion = stream.servo.motion;
    // A run that has finished fails all the same if the stop of one of its wheels is unconfirmed.
    boolean finished = failure == null || failure.startsWith("the stop has not reached");
    if (finished && stream.quantity == Quantity.POSITION) {
      motion.finish(stream);
      return;
    }
    motion.release(stream);
    boolean replaced =
        failure != null
            && (motion.awaitsGoal() || (failure.contains("took over") && motion.hasGoal()));
    boolean warned =
        failure != null
            && failure.contains("cut the power")
            && failure.indexOf(stream.servo.name, failure.indexOf(". But ")) >= 0;
    if (!replaced) {
      stream.revoke();
    }
    if (!replaced && !warned && motion.movesFor(stream)) {
      rig.findings.fault(
          stream.servo.name, "still runs after " + name + " was answered: " + failure);
    }
  }
}
