package dev.tendon.devices.internal.command;

import java.util.List;

/**
 * The commands of one message that go to one bus.
 *
 * @param ticket from the {@link MotionGate}, when the message came
 */
public record Order(List<Command> commands, long ticket, Answer answer) {
  public boolean switches() {
    for (int i = 0; i < commands.size(); i++) {
      if (commands.get(i).switches()) {
        return true;
      }
    }
    return false;
  }

  /** Throws unless every command may run. */
  public void check(MotionGate gate) {
    for (int i = 0; i < commands.size(); i++) {
      CommandRules.check(commands.get(i), gate, ticket);
    }
  }
}
