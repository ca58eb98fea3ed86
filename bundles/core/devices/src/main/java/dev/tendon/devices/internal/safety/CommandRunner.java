package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.command.Command;
import dev.tendon.devices.internal.command.CommandBatch;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.registers.Failures;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Carries out commands in the sequence that users are promised: torque off, mode, torque on, then
 * goals.
 */
public final class CommandRunner {
  private final CommandChecks checks;
  private final SafetyMonitor monitor;
  private final TorqueSequence torque;
  private final HoldSequence holds;
  private final GoalWriter goals;

  public CommandRunner(
      CommandChecks checks,
      SafetyMonitor monitor,
      TorqueSequence torque,
      HoldSequence holds,
      GoalWriter goals) {
    this.holds = holds;
    this.checks = checks;
    this.monitor = monitor;
    this.torque = torque;
    this.goals = goals;
  }

  /** Throws if the batch is refused. Otherwise the goal writer has it, and will answer it. */
  public void run(CommandBatch batch, long cycleNanos) throws IOException {
    if (batch.halts() && !isRoutine(batch)) {
      halt(batch);
      return;
    }
    if (batch.switches() || needsFreshTorque(batch)) {
      readState(batch);
    }
    checks.checkInTurn(batch, cycleNanos);
    if (batch.switches()) {
      switchFirst(batch);
    }
    goals.accept(batch);
  }

  /** Checks a batch against a fresh reading of the servos, and writes nothing. */
  public void rehearse(CommandBatch batch) throws IOException {
    readState(batch);
    checks.check(batch);
  }

  // After an unseen restart, a goal would switch such a servo on.
  private static boolean needsFreshTorque(CommandBatch batch) {
    for (int i = 0; i < batch.commands().size(); i++) {
      if (batch.commands().get(i).actuator().goalsSwitchTorqueOn()) {
        return true;
      }
    }
    return false;
  }

  private static boolean isRoutine(CommandBatch batch) {
    for (int i = 0; i < batch.commands().size(); i++) {
      Actuator actuator = batch.commands().get(i).actuator();
      if (actuator.device().polledActuator() == null
          || actuator.device().suspect()
          || !actuator.torque()) {
        return false;
      }
    }
    return !batch.switches() && !needsFreshTorque(batch);
  }

  /** What only takes motion away reaches every servo that hears. The answer names the rest. */
  @Enforces({Rule.A_STOP_STOPS, Rule.ANSWERS_ARE_TRUE})
  private void halt(CommandBatch batch) throws IOException {
    List<TendonException> missed = new ArrayList<>();
    List<Command> reached = new ArrayList<>();
    for (Command command : batch.commands()) {
      try {
        if (!command.torqueOff() && command.actuator().goalsSwitchTorqueOn()) {
          command.actuator().device().requireOnline();
          monitor.readTorque(List.of(command.actuator()));
        }
        checks.check(command, batch.permit());
        reached.add(command);
      } catch (TendonException e) {
        missed.add(Halts.excuse(e));
      }
    }
    goals.flush();
    try {
      torque.switchOff(reached.stream().filter(Command::torqueOff).map(Command::actuator).toList());
    } catch (TendonException e) {
      missed.add(e);
    }
    for (Command command : reached) {
      if (!command.torqueOff() && command.actuator().device().suspect()) {
        missed.add(
            new TendonException(
                ErrorCode.OFFLINE,
                command.actuator().name()
                    + " does not answer, so it may not have heard; cut the power if it still moves"));
      }
    }
    if (!missed.isEmpty()) {
      batch.answer().fail(Failures.joined(missed));
    }
    goals.accept(new CommandBatch(reached, batch.permit(), true, batch.answer()));
  }

  private void readState(CommandBatch batch) throws IOException {
    batch.commands().forEach(command -> command.actuator().device().requireOnline());
    // Torque off is written whatever the servo says, so it asks nothing first.
    monitor.readTorque(
        actuators(
            batch,
            command ->
                !command.torqueOff()
                    && (command.switches() || command.actuator().goalsSwitchTorqueOn())));
    monitor.readEverything(
        actuators(
            batch,
            command ->
                command.changesMode()
                    || ((command.torqueOn() || command.mode() != null)
                        && !command.actuator().torque())));
  }

  private void switchFirst(CommandBatch batch) throws IOException {
    List<Actuator> off = actuators(batch, Command::torqueOff);
    List<Actuator> on =
        actuators(batch, command -> command.torqueOn() && !command.actuator().torque());
    List<Actuator> held =
        actuators(batch, command -> command.endsHold() && command.actuator().torque());
    Map<Actuator, Mode> modes = new LinkedHashMap<>();
    batch.commands().stream()
        .filter(Command::changesMode)
        .filter(command -> !held.contains(command.actuator()))
        .forEach(command -> modes.put(command.actuator(), Objects.requireNonNull(command.mode())));
    if (off.isEmpty() && on.isEmpty() && modes.isEmpty() && held.isEmpty()) {
      return;
    }
    goals.flush();
    torque.switchOff(off);
    torque.setModes(modes);
    // A current cap that comes with torque on is in force from its first moment.
    for (Command command : batch.commands()) {
      command.caps().stream()
          .filter(asked -> asked.cap() == Cap.CURRENT && asked.value() > 0)
          .forEach(asked -> command.actuator().caps().set(Cap.CURRENT, asked.value()));
    }
    torque.switchOn(on);
    holds.resume(held);
  }

  private static List<Actuator> actuators(CommandBatch batch, Predicate<Command> wanted) {
    return batch.commands().stream().filter(wanted).map(Command::actuator).toList();
  }
}
