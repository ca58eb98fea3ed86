package dev.tendon.devices.internal.command;

import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Carries out orders in the sequence that users are promised: torque off, mode, torque on, then
 * goals.
 */
public final class OrderRunner {
  private final Refresher refresher;
  private final Switches switches;
  private final GoalWriter goals;
  private final MotionGate gate;

  public OrderRunner(Refresher refresher, Switches switches, GoalWriter goals, MotionGate gate) {
    this.refresher = refresher;
    this.switches = switches;
    this.goals = goals;
    this.gate = gate;
  }

  /** Throws if the order is refused. Otherwise the goal writer has it, and will answer it. */
  public void run(Order order) throws IOException {
    if (order.switches() || needsFreshTorque(order)) {
      switchFirst(order);
    } else {
      order.check(gate);
    }
    goals.accept(order);
  }

  // After an unseen restart, a goal would switch such a servo on.
  private static boolean needsFreshTorque(Order order) {
    for (int i = 0; i < order.commands().size(); i++) {
      if (order.commands().get(i).drive().goalsSwitchTorqueOn()) {
        return true;
      }
    }
    return false;
  }

  /** Checks an order against a fresh reading of the servos, and writes nothing. */
  public void rehearse(Order order) throws IOException {
    order.commands().forEach(command -> command.drive().device().requireOnline());
    // Torque off is written whatever the servo says, so it asks nothing first.
    refresher.torque(
        drives(
            order,
            command ->
                !command.torqueOff()
                    && (command.switches() || command.drive().goalsSwitchTorqueOn())));
    refresher.everything(
        drives(
            order,
            command ->
                command.changesMode()
                    || ((command.torqueOn() || command.mode() != null)
                        && !command.drive().torque())));
    order.check(gate);
  }

  private void switchFirst(Order order) throws IOException {
    rehearse(order);
    List<Drive> off = drives(order, Command::torqueOff);
    List<Drive> on = drives(order, command -> command.torqueOn() && !command.drive().torque());
    Map<Drive, Mode> modes = new LinkedHashMap<>();
    order.commands().stream()
        .filter(Command::changesMode)
        .forEach(command -> modes.put(command.drive(), Objects.requireNonNull(command.mode())));
    if (off.isEmpty() && on.isEmpty() && modes.isEmpty()) {
      return;
    }
    goals.flush();
    switches.torqueOff(off);
    switches.setModes(modes);
    // Caps that come with torque on are in force from its first moment.
    order.commands().stream()
        .filter(command -> command.currentCap() > 0)
        .forEach(command -> command.drive().caps().set(Role.GOAL_CURRENT, command.currentCap()));
    switches.torqueOn(on);
  }

  private static List<Drive> drives(Order order, Predicate<Command> wanted) {
    return order.commands().stream().filter(wanted).map(Command::drive).toList();
  }
}
