package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.command.Command;
import dev.tendon.devices.internal.command.CommandBatch;
import dev.tendon.devices.internal.joint.Transmission;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import java.util.stream.Collectors;

/**
 * Checks a whole command against the state that its own torque and mode keys will bring about. It
 * touches nothing, so any thread may ask.
 */
public final class CommandChecks {
  private final Interlock interlock;
  private final Limiter limiter;

  public CommandChecks(Interlock interlock, Limiter limiter) {
    this.interlock = interlock;
    this.limiter = limiter;
  }

  /** Throws unless every command may run. */
  public void check(CommandBatch batch) {
    for (int i = 0; i < batch.commands().size(); i++) {
      check(batch.commands().get(i), batch.permit());
    }
  }

  /**
   * As {@link #check(CommandBatch)}, for a batch whose turn has come on a bus with cycles of this
   * length.
   */
  void checkInTurn(CommandBatch batch, long cycleNanos) {
    check(batch);
    for (int i = 0; i < batch.commands().size(); i++) {
      if (batch.commands().get(i).moves()) {
        interlock.requireFresh(batch.permit(), cycleNanos);
        return;
      }
    }
  }

  public void check(Command command, Permit permit) {
    Actuator actuator = command.actuator();
    requireUnchanged(actuator, command.transmission());
    interlock.requireUnexpired(command.expiresAtMs());
    Role goalRole = command.goalRole();
    if (goalRole != null && command.moves()) {
      interlock.admit(permit, goalRole);
    }
    if (command.mode() != null) {
      actuator.requireReadable();
    }
    if (command.changesMode() && !command.torqueOff() && !command.endsHold()) {
      TorqueSequence.requireTorqueOff(actuator, "a change of mode");
    }
    if (command.changesMode() || !command.caps().isEmpty() || !command.led().isEmpty()) {
      ReadyCheck.requireOwnId(actuator);
    }
    if (command.torqueOn() && !(actuator.readable() && actuator.torque())) {
      GoalLimits.checkTorqueOn(actuator, modeAfter(command));
      TwinCheck.require(actuator, modeAfter(command));
    }
    if (goalRole != null) {
      checkGoal(command, permit, goalRole);
    }
    for (int i = 0; i < command.caps().size(); i++) {
      checkCap(command, command.caps().get(i));
    }
  }

  // A new descriptor makes a new actuator.
  @SuppressWarnings("ReferenceEquality")
  private static void requireUnchanged(Actuator actuator, Transmission transmission) {
    if (actuator.device().requireActuator() != actuator
        || !actuator.transmission().sameJointAs(transmission)) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          actuator.name() + "'s model or settings changed while the command waited; send it again");
    }
  }

  private static Mode modeAfter(Command command) {
    command.actuator().requireReadable();
    return command.mode() != null ? command.mode() : GoalLimits.requireMode(command.actuator());
  }

  private void checkGoal(Command command, Permit permit, Role goalRole) {
    Actuator actuator = command.actuator();
    Mode mode = modeAfter(command);
    GoalLimits.requireGoalRole(actuator, mode, goalRole);
    if (command.torqueOff() || !(command.torqueOn() || actuator.torque())) {
      // Torque on would be refused in its turn, so name that cure first.
      if (command.moves()) {
        ReadyCheck.require(actuator, mode);
      }
      throw GoalLimits.torqueOff(actuator);
    }
    limiter.admit(actuator, permit, mode, command.goal(), command.jointPosition());
  }

  private static void checkCap(Command command, Command.CapValue asked) {
    Actuator actuator = command.actuator();
    Mode mode = modeAfter(command);
    if (asked.cap().role() == Role.SPEED_CAP && !mode.holdsPosition()) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          "max_velocity caps position moves, and "
              + actuator.name()
              + " is in "
              + mode.key()
              + " mode; leave it out, or change the mode");
    }
    if (asked.cap() == Cap.CURRENT && !actuator.registers().capsCurrentIn(mode)) {
      throw new TendonException(
          ErrorCode.WRONG_MODE,
          actuator.name()
              + " cannot cap its current in "
              + mode.key()
              + " mode; it can in: "
              + actuator.model().currentCapModes().stream()
                  .sorted()
                  .map(Mode::key)
                  .collect(Collectors.joining(", ")));
    }
    switch (asked.cap()) {
      case SPEED -> GoalLimits.checkSpeed(actuator, "the speed cap", asked.value());
      case CURRENT -> GoalLimits.checkCurrent(actuator, "the current cap", asked.value());
      case ACCELERATION -> GoalLimits.checkRamp(actuator, asked.value());
      case MOVE_TIME, RAMP_TIME -> GoalLimits.checkProfileTime(actuator, asked.value());
    }
  }
}
