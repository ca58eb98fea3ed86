package dev.tendon.cli.motion;

import dev.tendon.api.TendonException;
import dev.tendon.cli.client.NodeCommand;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A command whose work on the node ends at Ctrl-C, rather than going on without its user. */
abstract class Cancellable extends NodeCommand {
  private static final int TRIES = 5;

  private final CountDownLatch answered = new CountDownLatch(1);
  private volatile boolean succeeded;

  /** Makes a request that {@code cancel} with the arguments {@code which} would end. */
  final void requestUntilInterrupted(
      RemoteNode node, String operation, Map<String, Object> arguments, Map<String, Object> which) {
    node.requireOnline();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cancel(which), "tendon-cancel"));
    try {
      request(node, operation, arguments, Cancellable::describe);
      succeeded = true;
    } finally {
      answered.countDown();
    }
  }

  /** Starts a motion under a name, by which Ctrl-C ends it and no other. */
  final void moveUntilInterrupted(
      RemoteNode node, String operation, Map<String, Object> arguments, Tolerance tolerance) {
    Map<String, Object> all = new LinkedHashMap<>(arguments);
    all.putAll(tolerance.arguments());
    Object name = all.computeIfAbsent("name", none -> "cli-" + UUID.randomUUID());
    requestUntilInterrupted(node, operation, all, Map.of("name", name));
  }

  private void cancel(Map<String, Object> which) {
    if (answered.getCount() == 0) {
      return;
    }
    try (RemoteNode node = connect()) {
      int tries = 0;
      // The first cancel may overtake the request.
      do {
        node.request("cancel", which, (fraction, message) -> {});
      } while (!answered.await(1, TimeUnit.SECONDS) && ++tries < TRIES);
    } catch (TendonException | InterruptedException e) {
      System.err.println("tendon: cannot cancel it: " + Tables.cell(e.getMessage()));
    }
    if (succeeded) {
      // Ctrl-C is how a recording ends, and no failure.
      Runtime.getRuntime().halt(0);
    }
  }

  private static String describe(@Nullable Object data) {
    Map<String, Object> answer = Values.object(data, "the answer");
    if (answer.containsKey("name")) {
      return Tables.of(List.of(answer));
    }
    List<Map<String, Object>> rows = positionRows(answer.get("servos"));
    return rows.isEmpty() ? "ok" : Tables.of(rows);
  }

  /** A row for each joint, with its position under the key that carries its unit. */
  static List<Map<String, Object>> positionRows(@Nullable Object servos) {
    List<Map<String, Object>> rows = new ArrayList<>();
    Values.object(servos, "servos")
        .forEach(
            (servo, state) -> {
              Map<String, Object> row = new LinkedHashMap<>();
              row.put("servo", servo);
              Values.object(state, servo)
                  .forEach(
                      (key, position) ->
                          row.put(
                              key,
                              BigDecimal.valueOf(Values.number(position, key))
                                  .setScale(2, RoundingMode.HALF_UP)));
              rows.add(row);
            });
    return rows;
  }

  /** Arguments from keys and values in turn, less those whose flag was not given. */
  static Map<String, Object> given(@Nullable Object... keysAndValues) {
    Map<String, Object> arguments = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      Object value = keysAndValues[i + 1];
      if (value != null) {
        arguments.put(String.valueOf(keysAndValues[i]), value);
      }
    }
    return arguments;
  }
}
