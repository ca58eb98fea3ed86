package dev.tendon.devices.internal.command;

import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.time.Answer;
import java.util.List;

/**
 * The commands of one message that go to one bus.
 *
 * @param halts whether the whole message only takes motion away
 */
public record CommandBatch(List<Command> commands, Permit permit, boolean halts, Answer answer) {
  public boolean switches() {
    for (int i = 0; i < commands.size(); i++) {
      if (commands.get(i).switches()) {
        return true;
      }
    }
    return false;
  }
}
