package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.command.Command;
import dev.tendon.devices.internal.command.CommandBatch;
import dev.tendon.devices.internal.registers.RegisterWriter;
import dev.tendon.devices.internal.registers.WriteBatch;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.CommandedState;
import dev.tendon.devices.internal.servo.StagedValues;
import dev.tendon.devices.internal.time.Answers;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.tables.Addressing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts goals on the wire, each straight after the {@link Limiter} has passed it. The commands of
 * one cycle coalesce, the newest value of each register winning. Changed caps and LEDs are written
 * and confirmed first; then all goals leave in one group write. Goals alone make no garbage.
 */
public final class GoalWriter {
  private static final List<Role> LEDS =
      List.of(Role.LED, Role.LED_RED, Role.LED_GREEN, Role.LED_BLUE);

  // Room for this many commands in one cycle, so that a burst makes no garbage.
  private static final int USUAL_BURST = 1024;

  // One instance, without a stack trace, so that a stream of goals makes no garbage.
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final TendonException SUPERSEDED =
      new TendonException(
          ErrorCode.SUPERSEDED,
          "a newer command replaced a value of this one within the same cycle; send commands no faster than the bus rate to have each on the wire");

  private final RegisterWriter writer;
  private final Limiter limiter;
  private final Answers answers;
  private final Clock clock;
  private final List<CommandBatch> batches = new ArrayList<>(USUAL_BURST);
  private final List<Actuator> touched = new ArrayList<>(Addressing.HIGHEST_ID + 1);
  private final List<Transfer> goals = new ArrayList<>(Addressing.HIGHEST_ID + 1);
  private final long[] admitted = new long[Addressing.HIGHEST_ID + 1];
  private final long[] limited = new long[Addressing.HIGHEST_ID + 1];
  private @Nullable WriteBatch settings;

  public GoalWriter(RegisterWriter writer, Limiter limiter, Answers answers, Clock clock) {
    this.writer = writer;
    this.limiter = limiter;
    this.answers = answers;
    this.clock = clock;
  }

  /**
   * Has the limiter look at every joint, and stages the goals that it gives, all for one packet.
   */
  public void limit(List<Actuator> actuators, long now) throws IOException {
    // A shadow is handed its joint's goal, so it comes second.
    applyLimiter(actuators, false, now);
    applyLimiter(actuators, true, now);
    for (int i = 0; i < actuators.size(); i++) {
      if (isDue(actuators.get(i), limited[i])) {
        collectProfile(actuators.get(i), limited[i], now);
      }
    }
    if (settings != null) {
      writeSettings()
          .forEach((actuator, failure) -> actuator.stop(StopCause.GOAL_LOST, failure.getMessage()));
    }
    for (int i = 0; i < actuators.size(); i++) {
      Actuator actuator = actuators.get(i);
      if (isDue(actuator, limited[i])) {
        goals.add(GoalPacket.encode(actuator, limited[i], now));
        if (actuator.commanded().claim() != null) {
          actuator.commanded().streamGoalSent(limited[i], now);
        } else {
          actuator.commanded().goalSentAgain(now);
        }
      }
    }
  }

  private void applyLimiter(List<Actuator> actuators, boolean shadows, long now) {
    for (int i = 0; i < actuators.size(); i++) {
      if (actuators.get(i).isShadow() == shadows) {
        limited[i] = limiter.apply(actuators.get(i), now);
      }
    }
  }

  // A stop may have come since the limiter gave the goal: its twin's, or one during a write.
  private static boolean isDue(Actuator actuator, long goal) {
    return goal != Limiter.NO_GOAL
        && actuator.commanded().driven()
        && !actuator.commanded().stopping();
  }

  /**
   * Hands the staged goals to the protocol, to leave with the next request or at {@link #finish}.
   */
  public void sendStaged() throws IOException {
    if (!goals.isEmpty()) {
      try {
        writer.sendWithNextRequest(goals);
      } finally {
        goals.clear();
      }
    }
  }

  /** Takes a batch that has passed the checks, and whose torque and mode are done. */
  void accept(CommandBatch batch) {
    batches.add(batch);
  }

  /** Writes what was accepted. Its goals are held back as by {@link #sendStaged}. */
  public void writeAccepted() throws IOException {
    if (batches.isEmpty()) {
      return;
    }
    for (int i = batches.size() - 1; i >= 0; i--) {
      for (int j = 0; j < batches.get(i).commands().size(); j++) {
        stageSettings(batches.get(i), batches.get(i).commands().get(j));
      }
    }
    for (int i = 0; i < touched.size(); i++) {
      collectSettings(touched.get(i));
    }
    Map<Actuator, TendonException> failed = writeSettings();
    long now = clock.nanos();
    for (int i = batches.size() - 1; i >= 0; i--) {
      if (admit(batches.get(i), failed)) {
        stageGoals(batches.get(i), now);
      }
    }
    sendStaged();
  }

  /** Makes sure that the goals have left, and only then answers their commands. */
  @Enforces(Rule.ANSWERS_ARE_TRUE)
  public void finish() throws IOException {
    writer.flush();
    answerAll();
  }

  /** Writes and answers at once, so that what follows keeps its place in the order. */
  public void flush() throws IOException {
    writeAccepted();
    finish();
  }

  public void abandon(TendonException cause) {
    batches.forEach(batch -> batch.answer().fail(cause));
    goals.clear();
    settings = null;
    answerAll();
  }

  private void answerAll() {
    for (int i = 0; i < batches.size(); i++) {
      answers.give(batches.get(i).answer());
    }
    for (int i = 0; i < touched.size(); i++) {
      touched.get(i).staged().clear();
    }
    batches.clear();
    touched.clear();
  }

  private void stageSettings(CommandBatch batch, Command command) {
    Actuator actuator = command.actuator();
    StagedValues staged = actuator.staged();
    boolean untouched = staged.isEmpty();
    boolean stands = true;
    for (int i = 0; i < command.caps().size(); i++) {
      stands &= stageCap(actuator, command.caps().get(i));
    }
    for (int i = 0; i < command.led().size(); i++) {
      stands &= staged.offer(command.led().get(i).role(), command.led().get(i).value());
    }
    if (command.goalRole() != null) {
      staged.expectGoal();
      staged.offer(Role.GOAL_POSITION, command.goalFor(actuator.transmission()));
    }
    if (untouched && !staged.isEmpty()) {
      touched.add(actuator);
    }
    if (!stands) {
      batch.answer().fail(SUPERSEDED);
    }
  }

  /** Returns false if a newer command has set this cap otherwise. */
  private static boolean stageCap(Actuator actuator, Command.CapValue asked) {
    long value =
        asked.cap() == Cap.CURRENT && asked.value() == 0
            ? CapKeeper.noCurrentCap(actuator)
            : asked.value();
    if (!actuator.staged().has(asked.cap())) {
      actuator.staged().add(asked.cap());
      actuator.caps().set(asked.cap(), value);
    }
    return actuator.caps().get(asked.cap()) == value;
  }

  private void collectSettings(Actuator actuator) {
    StagedValues staged = actuator.staged();
    // The three colours travel together, and a lit LED is written anew, as a limp servo may have
    // restarted unseen.
    for (int i = 0; i < LEDS.size(); i++) {
      if (staged.has(LEDS.get(i))) {
        setting(actuator, LEDS.get(i), staged.get(LEDS.get(i)));
      }
    }
    Cap ramp = Cap.heldBy(actuator, Role.ACCELERATION);
    // A stop that is still braking keeps the ramp at 0, and writes the new one afterwards.
    if (staged.has(ramp) && (staged.goalExpected() || !actuator.commanded().stopping())) {
      staged.offer(Role.ACCELERATION, actuator.caps().get(ramp));
      change(actuator, Role.ACCELERATION, actuator.caps().get(ramp));
      actuator.commanded().setPlannedSpeed(0);
    } else if (staged.has(ramp)) {
      actuator.commanded().setProfileLifted(true);
    }
    // On a limp servo that a goal register would switch on, caps wait for torque on.
    if (!actuator.torque() && actuator.goalsSwitchTorqueOn()) {
      return;
    }
    if (staged.has(Cap.CURRENT)) {
      change(actuator, Role.GOAL_CURRENT, actuator.caps().get(Cap.CURRENT));
    }
    if (staged.goalExpected()) {
      collectProfile(actuator, staged.get(Role.GOAL_POSITION), clock.nanos());
    } else if (staged.has(Cap.SPEED) || staged.has(Cap.MOVE_TIME)) {
      collectSpeedCap(actuator);
    }
  }

  private void collectSpeedCap(Actuator actuator) {
    CommandedState commanded = actuator.commanded();
    if (commanded.stopping() && commanded.profileLifted()) {
      return;
    }
    if (!actuator.isWheel()) {
      long target = commanded.underWay() ? commanded.goal() : actuator.get(Role.PRESENT_POSITION);
      long profile = GoalPacket.profile(actuator, target, clock.nanos());
      change(actuator, Role.SPEED_CAP, profile);
      GoalPacket.capReplaced(actuator, profile);
    }
  }

  /**
   * What must be in place before a goal: the ramp that a stop has lifted, and a speed cap that
   * cannot ride along.
   */
  private void collectProfile(Actuator actuator, long goal, long now) {
    if (actuator.commanded().profileLifted() && (!actuator.isWheel() || goal != 0)) {
      Cap ramp = Cap.heldBy(actuator, Role.ACCELERATION);
      if (actuator.caps().has(ramp)) {
        setting(actuator, Role.ACCELERATION, actuator.caps().get(ramp));
      }
    }
    if (!actuator.isWheel()
        && actuator.registers().has(Role.SPEED_CAP)
        && !GoalPacket.carriesCap(actuator)) {
      change(actuator, Role.SPEED_CAP, GoalPacket.profile(actuator, goal, now));
    }
  }

  // A limp servo may have restarted unseen, and a cap that rode with a goal may have been lost.
  private void change(Actuator actuator, Role role, long value) {
    if (actuator.get(role) != value
        || !actuator.torque()
        || (role == Role.SPEED_CAP
            && actuator.commanded().goalUnconfirmed()
            && GoalPacket.carriesCap(actuator))) {
      setting(actuator, role, value);
    }
  }

  private void setting(Actuator actuator, Role role, long value) {
    if (settings == null) {
      settings = new WriteBatch();
    }
    settings.put(actuator, role, value);
  }

  private Map<Actuator, TendonException> writeSettings() throws IOException {
    WriteBatch collected = settings;
    settings = null;
    return collected == null ? Map.of() : writer.tryWrite(collected);
  }

  // The limiter is asked again, with nothing between it and the write: a stop may have come during
  // the settings.
  private boolean admit(CommandBatch batch, Map<Actuator, TendonException> failed) {
    try {
      for (int i = 0; i < batch.commands().size(); i++) {
        Command command = batch.commands().get(i);
        Actuator actuator = command.actuator();
        TendonException failure = failed.get(actuator);
        if (failure != null) {
          throw failure;
        }
        if (command.goalRole() != null) {
          Mode mode = GoalLimits.requireMode(actuator);
          admitted[i] =
              limiter.admit(
                  actuator, batch.permit(), mode, command.goal(), command.jointPosition());
          // A later command of this cycle may have found that it has restarted.
          if (!actuator.torque()) {
            throw GoalLimits.torqueOff(actuator);
          }
        }
      }
      return true;
    } catch (TendonException e) {
      batch.answer().fail(e);
      return false;
    }
  }

  private void stageGoals(CommandBatch batch, long now) {
    for (int i = 0; i < batch.commands().size(); i++) {
      Command command = batch.commands().get(i);
      Actuator actuator = command.actuator();
      if (command.goalRole() == null) {
        continue;
      }
      if (!actuator.staged().goalTaken()) {
        actuator.staged().takeGoal(admitted[i]);
        goals.add(GoalPacket.encode(actuator, admitted[i], now));
        actuator
            .commanded()
            .goalSent(
                batch.permit().owner(), admitted[i], command.moves(), command.timeoutMs(), now);
      } else if (actuator.staged().takenGoal() != admitted[i]) {
        batch.answer().fail(SUPERSEDED);
      }
    }
  }
}
