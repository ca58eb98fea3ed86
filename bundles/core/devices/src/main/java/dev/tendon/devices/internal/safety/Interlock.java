package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Safety;
import dev.tendon.devices.internal.time.Clock;
import java.util.concurrent.TimeUnit;

/** Lets motion start only if it has been allowed all the way from the request to the wire. */
@Enforces({Rule.STOP_LATCHES, Rule.OLD_COMMANDS_NEVER_RUN})
public final class Interlock {
  static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(2);

  private final Safety safety;
  private final Clock clock;
  private volatile long wheelsStoppedAt;

  public Interlock(Safety safety, Clock clock) {
    this.safety = safety;
    this.clock = clock;
    wheelsStoppedAt = clock.nanos() - 1;
  }

  public Permit permit(Owner owner) {
    return new Permit(owner, safety.state(), clock.nanos());
  }

  public Safety.State state() {
    return safety.state();
  }

  /** Voids the permits so far, as far as they would turn a wheel. */
  public void noteWheelsStopped() {
    wheelsStoppedAt = clock.nanos();
  }

  /** Whether a stop of any kind has come since the permit was issued. */
  public boolean stoppedSince(Permit permit) {
    return safety.state().stops() != permit.state().stops() || wheelsStoppedSince(permit);
  }

  private boolean wheelsStoppedSince(Permit permit) {
    return wheelsStoppedAt - permit.issuedAt() >= 0;
  }

  /** Throws unless a goal of this kind may start motion now. */
  public void admit(Permit permit, Role goalRole) {
    safety.state().requireMotionAllowedSince(permit.state());
    if (goalRole != Role.GOAL_POSITION && wheelsStoppedSince(permit)) {
      throw new TendonException(
          ErrorCode.STOPPED, "a stop overtook this command; send it again if it is still wanted");
    }
    TendonException end = permit.owner().endedBy();
    if (end != null) {
      throw new TendonException(ErrorCode.CANCELLED, end.getMessage());
    }
  }

  /** Throws if a goal has waited for 2 s longer than its cycle could have kept it. */
  void requireFresh(Permit permit, long cycleNanos) {
    long waited = clock.nanos() - permit.issuedAt();
    if (waited - cycleNanos > LONGEST_WAIT) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "it was held up in the node for "
              + waited / 1_000_000
              + " ms; send it again if it is still wanted");
    }
  }

  void requireUnexpired(long expiresAtMs) {
    long lateMs = clock.epochMillis() - Math.max(0, expiresAtMs);
    if (lateMs > 0) {
      throw new TendonException(
          ErrorCode.EXPIRED,
          "the command expired "
              + lateMs
              + " ms ago; expires_at_ms is Unix time in milliseconds, so check both clocks");
    }
  }
}
