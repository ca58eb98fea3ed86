package dev.tendon.shell.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.async.Futures;
import dev.tendon.terminal.Tables;
import dev.tendon.terminal.Words;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.karaf.shell.api.console.SessionFactory;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** {@code tendon:call}, and a command for each operation on the whiteboard. */
@Component(service = {})
public final class OperationCommands {
  private static final Set<String> RESERVED = Set.of("call", "servos", "groups", "buses", "set");
  // The dispatcher answers every call, and Ctrl-C cancels it.
  private static final Duration PATIENCE = Duration.ofDays(1);

  private final Operations operations;
  private final CommandRegistrations commands;
  private final IdentityHashMap<Operation, String> offered = new IdentityHashMap<>();

  @Activate
  public OperationCommands(@Reference SessionFactory console, @Reference Operations operations) {
    this.operations = operations;
    commands = new CommandRegistrations(console);
    commands.add(
        "call",
        "Runs an operation: tendon:call set_id servo=main-1 id=3",
        (words, progress) ->
            words.isEmpty()
                ? call("operations", words, progress)
                : call(words.get(0), words.subList(1, words.size()), progress));
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  public synchronized void addOperation(Operation operation) {
    String name = operation.name();
    if (!RESERVED.contains(name)) {
      if (!offered.containsValue(name)) {
        commands.add(name, operation.summary(), (words, progress) -> call(name, words, progress));
      }
      offered.put(operation, name);
    }
  }

  public synchronized void removeOperation(Operation operation) {
    String name = offered.remove(operation);
    if (name != null && !offered.containsValue(name)) {
      commands.remove(name);
    }
  }

  @Deactivate
  void close() {
    commands.removeAll();
  }

  private String call(String name, List<String> words, Progress progress) {
    Object data =
        Futures.awaitOrCancel(operations.call(name, arguments(name, words), progress), PATIENCE);
    if (data instanceof Map<?, ?> map
        && map.containsKey("warning")
        && Set.of("warning", "volatile").containsAll(map.keySet())) {
      return "ok, but " + Tables.cell(map.get("warning"));
    }
    return name.equals("read")
        ? Tables.registers(Values.object(data, name))
        : Tables.describe(data);
  }

  /** Besides pairs, {@code read} and {@code write} take a servo first, as on the command line. */
  private static Map<String, Object> arguments(String name, List<String> words) {
    if (name.equals("stop")) {
      // No mistake in the words may keep a stop from running.
      return Map.of("reason", String.join(" ", words).replaceFirst("^reason[= ]", ""));
    }
    boolean servoFirst = !words.isEmpty() && !words.get(0).matches("(?s)servos?|.*[={].*");
    if (servoFirst && name.equals("read")) {
      return Map.of("servos", Words.namesByServo(words, word -> false));
    }
    if (servoFirst && name.equals("write")) {
      return Map.of("servos", Words.pairsByServo(words, word -> false));
    }
    return Words.pairs(words, Words::value);
  }
}
