package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Bars;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Decides whether motion may start: only if it has been allowed all the way from the request to the
 * wire.
 */
public final class MotionGate {
  private static final long ONE_FULL_STOP = 1L << 32;
  private static final long BARRED = Long.MIN_VALUE;

  private final Safety safety;
  // Full stops in the upper half, and all stops in the lower, so that one number is a ticket.
  private final AtomicLong stops = new AtomicLong();

  public MotionGate(Safety safety) {
    this.safety = safety;
  }

  /** Taken when a request is made, and shown when it is carried out. */
  public long ticket() {
    // Counted first: a stop latches before it is counted, so one of the two shows it.
    long counted = stops.get();
    return Bars.any(safety.state()) ? counted | BARRED : counted;
  }

  public void noteStop(boolean wheelsOnly) {
    stops.addAndGet(wheelsOnly ? 1 : ONE_FULL_STOP + 1);
  }

  /** Whether a stop of any kind has come since the ticket was taken. */
  public boolean stoppedSince(long ticket) {
    return stops.get() != (ticket & ~BARRED);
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
    Bars.requireNone(safety.state());
    if ((ticket & BARRED) != 0) {
      throw new TendonException(
          ErrorCode.STOPPED,
          "this command came before motion was allowed; send it again if it is still wanted");
    }
    if (wheel ? stoppedSince(ticket) : stops.get() / ONE_FULL_STOP != ticket / ONE_FULL_STOP) {
      throw Bars.overtaken();
    }
  }
}
