package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Safety;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Decides whether motion may start: not while stopped, and not if a stop has overtaken the request.
 */
public final class MotionGate {
  private static final long ONE_FULL_STOP = 1L << 32;

  private final Safety safety;
  // Full stops in the upper half, and all stops in the lower, so that one number is a ticket.
  private final AtomicLong stops = new AtomicLong();

  public MotionGate(Safety safety) {
    this.safety = safety;
  }

  /** Taken when a request is made, and shown when it is carried out. */
  public long ticket() {
    return stops.get();
  }

  public void noteStop(boolean wheelsOnly) {
    stops.addAndGet(wheelsOnly ? 1 : ONE_FULL_STOP + 1);
  }

  public boolean latched() {
    return safety.state().stopped();
  }

  /**
   * Throws unless this goal may go out. Zero speed, current or PWM is no motion, and always may.
   */
  public void admit(long ticket, Role goalRole, long goal) {
    boolean wheel = goalRole != Role.GOAL_POSITION;
    if (wheel && goal == 0) {
      return;
    }
    Safety.State state = safety.state();
    if (state.stopped()) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "the node is stopped (" + state.reason() + "); send clear_stop to allow motion again");
    }
    if (state.awaitingHeartbeat()) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "a heartbeat is configured and none has come; send request/heartbeat regularly to allow motion");
    }
    long now = stops.get();
    if (now / ONE_FULL_STOP != ticket / ONE_FULL_STOP || (wheel && now != ticket)) {
      throw new TendonException(
          ErrorCode.STOPPED, "a stop overtook this command; send it again if it is still wanted");
    }
  }
}
