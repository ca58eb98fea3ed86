package dev.tendon.shell.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.console.Registry;
import org.apache.karaf.shell.api.console.SessionFactory;

/** The commands that one component has put into the console. */
final class CommandRegistrations {
  private final Registry registry;
  private final Map<String, ConsoleCommand> commands = new HashMap<>();

  CommandRegistrations(SessionFactory console) {
    registry = console.getRegistry();
  }

  synchronized void add(String name, String description, ConsoleCommand.Body body) {
    remove(name);
    ConsoleCommand command = new ConsoleCommand(name, description, body);
    commands.put(name, command);
    registry.register(command);
  }

  synchronized void remove(String name) {
    ConsoleCommand command = commands.remove(name);
    if (command != null) {
      registry.unregister(command);
    }
  }

  synchronized void removeAll() {
    List.copyOf(commands.keySet()).forEach(this::remove);
  }
}
