package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.registers.GroupReader;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.CommandedState;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Goals leave in group writes, which nobody confirms. This reads the last one back, and sends it
 * again if it was lost.
 */
public final class GoalReadback {
  // A goal this young is probably one of a stream, and the next will mend a loss.
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(30);

  private final GroupReader reader;
  private final RegisterWriter writer;
  private final SafetyMonitor monitor;
  private final Limiter limiter;
  private final Clock clock;
  private final List<Actuator> asked = new ArrayList<>();

  public GoalReadback(
      GroupReader reader,
      RegisterWriter writer,
      SafetyMonitor monitor,
      Limiter limiter,
      Clock clock) {
    this.reader = reader;
    this.writer = writer;
    this.monitor = monitor;
    this.limiter = limiter;
    this.clock = clock;
  }

  public void confirm(List<Actuator> actuators, long now) throws IOException {
    asked.clear();
    for (int i = 0; i < actuators.size(); i++) {
      Actuator actuator = actuators.get(i);
      CommandedState commanded = actuator.commanded();
      if (commanded.goalUnconfirmed()
          && commanded.goalAge(now) > QUIET_NANOS
          && !actuator.device().suspect()) {
        actuator
            .reading()
            .aim(actuator.id(), actuator.writing().address(), actuator.writing().length());
        asked.add(actuator);
      }
    }
    reader.read(asked);
    for (int i = 0; i < asked.size(); i++) {
      Actuator actuator = asked.get(i);
      if (actuator.reading().outcome() == Outcome.OK) {
        if (!GoalPacket.arrived(actuator)) {
          resend(actuator);
        }
        actuator.commanded().goalSettled();
      }
    }
  }

  /** A restart, a fault or a stop since the goal was sent cancels it instead. */
  @Enforces(Rule.OLD_COMMANDS_NEVER_RUN)
  private void resend(Actuator actuator) throws IOException {
    CommandedState commanded = actuator.commanded();
    try {
      monitor.readEverything(List.of(actuator));
      limiter.watch(actuator, clock.nanos());
      if (!commanded.goalUnconfirmed()) {
        return;
      }
      if (commanded.goalAge(clock.nanos()) > Interlock.LONGEST_WAIT && commanded.claim() == null) {
        throw new TendonException(ErrorCode.EXPIRED, "it is too old to send again");
      }
      WriteBatch writes = GoalPacket.again(actuator, clock.nanos());
      writes.guardWith(
          each -> {
            if (!commanded.goalUnconfirmed()) {
              throw new TendonException(ErrorCode.CANCELLED, "it has been stopped since");
            }
          });
      writer.write(writes);
    } catch (TendonException e) {
      if (commanded.goalUnconfirmed()) {
        actuator.stop(StopCause.GOAL_LOST, "it did not take its last goal: " + e.getMessage());
      }
    }
  }
}
