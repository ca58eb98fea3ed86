package dev.tendon.devices.internal.command;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.command.Command.Setting;
import dev.tendon.devices.internal.line.RegisterWriter;
import dev.tendon.devices.internal.line.Writes;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.Drive;
import dev.tendon.devices.internal.servo.Leg;
import dev.tendon.devices.internal.servo.Staged;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Coalesces the accepted orders of one cycle, the newest value of each register winning. Changed
 * caps and LEDs are written and confirmed first; then all goals leave in one group write. Goals
 * alone make no garbage.
 */
public final class GoalWriter {
  private static final List<Role> SETTINGS =
      List.of(Role.ACCELERATION, Role.LED, Role.LED_RED, Role.LED_GREEN, Role.LED_BLUE);

  // One instance, without a stack trace, so that a stream of goals makes no garbage.
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final TendonException SUPERSEDED =
      new TendonException(
          ErrorCode.SUPERSEDED,
          "a newer command replaced a value of this one within the same cycle; send commands no faster than the bus rate to have each on the wire");

  private final Session session;
  private final RegisterWriter writer;
  private final MotionGate gate;
  private final Answers answers;
  private final List<Order> orders = new ArrayList<>();
  private final List<Drive> touched = new ArrayList<>();
  private final List<Transfer> goals = new ArrayList<>();
  private @Nullable Writes settings;

  public GoalWriter(Session session, RegisterWriter writer, MotionGate gate, Answers answers) {
    this.session = session;
    this.writer = writer;
    this.gate = gate;
    this.answers = answers;
  }

  /** Takes an order that has passed the rules, and whose torque and mode are done. */
  void accept(Order order) {
    orders.add(order);
  }

  /**
   * Writes what was accepted, and the next goal of any of these that follows a course. The goals
   * are held back, to leave with the next request; {@link #finish} must follow.
   */
  public void write(List<Drive> followers) throws IOException {
    for (int i = orders.size() - 1; i >= 0; i--) {
      for (int j = 0; j < orders.get(i).commands().size(); j++) {
        stageSettings(orders.get(i), orders.get(i).commands().get(j));
      }
    }
    Map<Drive, TendonException> failed = writeSettings();
    long now = System.nanoTime();
    for (int i = orders.size() - 1; i >= 0; i--) {
      stageGoals(orders.get(i), failed, now);
    }
    for (int i = 0; i < followers.size(); i++) {
      stageLeg(followers.get(i), now);
    }
    if (!goals.isEmpty()) {
      session.writeGroup(goals);
    }
  }

  /** Makes sure that the goals have left, and answers their orders. */
  public void finish() throws IOException {
    // A needless flush would drop a read that was sent ahead.
    if (!goals.isEmpty()) {
      session.flush();
    }
    answerAll();
  }

  /** Writes and answers at once, so that what follows keeps its place in the order. */
  public void flush() throws IOException {
    write(List.of());
    finish();
  }

  public void abandon(TendonException cause) {
    orders.forEach(order -> order.answer().fail(cause));
    answerAll();
  }

  private void answerAll() {
    for (int i = 0; i < orders.size(); i++) {
      answers.give(orders.get(i).answer());
    }
    for (int i = 0; i < touched.size(); i++) {
      touched.get(i).staged().clear();
    }
    orders.clear();
    touched.clear();
    goals.clear();
    settings = null;
  }

  private void stageSettings(Order order, Command command) {
    Drive drive = command.drive();
    stageCap(order, drive, Role.SPEED_CAP, command.speedCap());
    stageCap(order, drive, Role.ACCELERATION, command.ramp());
    stageCap(
        order,
        drive,
        Role.GOAL_CURRENT,
        command.currentCap() == 0 ? CapKeeper.noCurrentCap(drive) : command.currentCap());
    for (int i = 0; i < command.led().size(); i++) {
      Setting led = command.led().get(i);
      stage(order, drive, led.role(), led.value());
    }
    if (command.goalRole() != null) {
      touch(drive);
      drive.staged().expectGoal();
    }
  }

  private void stageCap(Order order, Drive drive, Role role, long value) {
    if (value != Caps.UNSET) {
      stage(order, drive, role, value);
      drive.caps().set(role, drive.staged().get(role));
    }
  }

  private void touch(Drive drive) {
    if (drive.staged().isEmpty()) {
      touched.add(drive);
    }
  }

  private void stage(Order order, Drive drive, Role role, long value) {
    touch(drive);
    if (!drive.staged().offer(role, value)) {
      order.answer().fail(SUPERSEDED);
    }
  }

  private Map<Drive, TendonException> writeSettings() throws IOException {
    for (int i = 0; i < touched.size(); i++) {
      collectSettings(touched.get(i));
    }
    return settings == null ? Map.of() : writer.tryWrite(settings);
  }

  private void collectSettings(Drive drive) {
    Staged staged = drive.staged();
    boolean hasGoal = staged.goalExpected();
    if (drive.intent().rampLifted() && (hasGoal || staged.has(Role.ACCELERATION))) {
      drive.intent().setRampLifted(false);
      staged.offer(Role.ACCELERATION, Math.max(0, drive.caps().get(Role.ACCELERATION)));
    }
    for (int i = 0; i < SETTINGS.size(); i++) {
      Role role = SETTINGS.get(i);
      // The three colours travel together, and a lit LED is written anew, as a limp servo may have
      // restarted unseen.
      if (staged.has(role)
          && (role != Role.ACCELERATION || differs(drive, role, staged.get(role)))) {
        setting(drive, role, staged.get(role));
      }
    }
    // On a limp servo that a goal register would switch on, caps wait for torque on.
    if (!drive.torque() && drive.goalsSwitchTorqueOn()) {
      return;
    }
    if (staged.has(Role.GOAL_CURRENT)
        && differs(drive, Role.GOAL_CURRENT, staged.get(Role.GOAL_CURRENT))) {
      setting(drive, Role.GOAL_CURRENT, staged.get(Role.GOAL_CURRENT));
    }
    boolean capMatters = hasGoal ? !GoalPacket.carriesCap(drive) : staged.has(Role.SPEED_CAP);
    if (capMatters
        && !drive.isWheel()
        && drive.table().has(Role.SPEED_CAP)
        && differs(drive, Role.SPEED_CAP, GoalPacket.speedCap(drive))) {
      setting(drive, Role.SPEED_CAP, GoalPacket.speedCap(drive));
    }
  }

  // A limp servo may have restarted unseen, and a cap that rode with a goal may have been lost.
  private static boolean differs(Drive drive, Role role, long value) {
    return drive.get(role) != value
        || !drive.torque()
        || (role == Role.SPEED_CAP && drive.intent().goalUnconfirmed());
  }

  private void setting(Drive drive, Role role, long value) {
    if (settings == null) {
      settings = new Writes();
    }
    settings.put(drive, role, value);
  }

  // The gate is asked again here, with nothing between it and the write: a stop may have come
  // during the settings.
  private void stageGoals(Order order, Map<Drive, TendonException> failed, long now) {
    List<Command> commands = order.commands();
    try {
      for (int i = 0; i < commands.size(); i++) {
        Command command = commands.get(i);
        TendonException failure = failed.get(command.drive());
        if (failure != null) {
          throw failure;
        }
        if (command.goalRole() != null) {
          gate.admit(order.ticket(), command.goalRole(), command.goal());
        }
      }
    } catch (TendonException e) {
      order.answer().fail(e);
      return;
    }
    for (int i = 0; i < commands.size(); i++) {
      Command command = commands.get(i);
      Drive drive = command.drive();
      if (command.goalRole() == null) {
        continue;
      }
      if (!drive.staged().goalTaken()) {
        drive.staged().takeGoal();
        goals.add(GoalPacket.encode(drive, command.goalRole(), command.goal()));
        drive.intent().goalSent(command.goal(), command.timeoutMs(), now);
      } else if (drive.intent().goal() != command.goal()) {
        order.answer().fail(SUPERSEDED);
      }
    }
  }

  private void stageLeg(Drive drive, long now) {
    Leg leg = drive.intent().leg();
    if (leg == null || leg.broken() || drive.staged().goalTaken()) {
      return;
    }
    try {
      long goal = leg.goalAt(now);
      if (goal != drive.get(Role.GOAL_POSITION)) {
        goals.add(GoalPacket.encode(drive, Role.GOAL_POSITION, goal));
        drive.intent().legGoalSent(goal, now);
      }
      drive.intent().followed(leg, now);
    } catch (RuntimeException e) {
      TendonException failure = Futures.failure(e);
      drive.intent().breakCourse(failure.code(), failure.getMessage());
    }
  }
}
