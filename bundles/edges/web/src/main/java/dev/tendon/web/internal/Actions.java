package dev.tendon.web.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.async.Futures;
import dev.tendon.payloads.StopAnswers;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Everything that a page can change. The node's services decide what is allowed. */
final class Actions {
  private static final String STOP_REASON = "stop was pressed on the dashboard";
  // The latch answers within 3 s, and the page gives up after 5.
  private static final Duration STOP_PATIENCE = Duration.ofSeconds(4);
  private static final Duration COMMAND_PATIENCE = Duration.ofSeconds(30);
  // A recording is answered when it ends.
  private static final Duration CALL_PATIENCE = Duration.ofHours(24);
  private static final int LONGEST_TRANSACTION = 64;
  private static final int WHEEL_TIMEOUT_MS = 1000;
  private static final Pattern WHEEL_GOAL = Pattern.compile("(velocity|current|pwm)_.*");

  private final DashboardServices services;
  private final Semaphore waitingStops = new Semaphore(8);
  private final Map<String, Object> progress = new ConcurrentHashMap<>();

  Actions(DashboardServices services) {
    this.services = services;
  }

  /** How far each running call is, by its transaction. */
  Map<String, Object> progress() {
    return Map.copyOf(progress);
  }

  /** Stops by the most direct way that there is, then waits for the servos to confirm. */
  @Nullable Object stop() {
    Safety safety = services.safety;
    Operations operations = services.operations;
    if (safety != null) {
      return confirm(StopAnswers.stop(safety, STOP_REASON, () -> services.robot != null));
    }
    if (operations != null) {
      // It latches the stop when the safety bundle is back.
      return confirm(
          operations.call("stop", Map.of("reason", STOP_REASON), (fraction, message) -> {}));
    }
    Robot robot = services.robot;
    if (robot == null) {
      throw unconfirmed(ErrorCode.BUSY, "nothing was stopped, as dev.tendon.safety is away", null);
    }
    confirm(robot.stopWheels(STOP_REASON));
    throw unconfirmed(
        ErrorCode.BUSY, "only wheels were stopped, as dev.tendon.safety is away", null);
  }

  @Nullable Object command(Map<String, Object> request) {
    Map<String, Map<String, Object>> commands = new LinkedHashMap<>();
    Values.object(Values.withKeys(request, List.of("servos")).get("servos"), "servos")
        .forEach((name, command) -> commands.put(name, timed(Values.object(command, "a command"))));
    return Futures.await(services.requireRobot().command(commands), COMMAND_PATIENCE);
  }

  @Nullable Object call(String operation, Map<String, Object> request) {
    Map<String, Object> arguments = new LinkedHashMap<>(request);
    String transaction =
        arguments.remove("transaction") instanceof String given
                && given.length() <= LONGEST_TRANSACTION
            ? given
            : "";
    progress.put(transaction, Map.of());
    try {
      Progress reporter =
          (fraction, message) ->
              progress.replace(transaction, Map.of("fraction", fraction, "message", message));
      // The server interrupts this wait when it closes, which ends a motion or a recording.
      return Futures.awaitOrCancel(
          services.requireOperations().call(operation, arguments, reporter), CALL_PATIENCE);
    } finally {
      progress.remove(transaction);
    }
  }

  /** A page can vanish at any moment, so whatever it sets turning must be renewed. */
  private static Map<String, Object> timed(Map<String, Object> command) {
    Map<String, Object> timed = new LinkedHashMap<>(command);
    if (command.keySet().stream().anyMatch(key -> WHEEL_GOAL.matcher(Names.key(key)).matches())) {
      timed.keySet().removeIf(key -> Names.key(key).equals("timeout_ms"));
      timed.put("timeout_ms", WHEEL_TIMEOUT_MS);
    }
    return timed;
  }

  private @Nullable Object confirm(Future<?> stop) {
    boolean mayWait = waitingStops.tryAcquire();
    try {
      if (!Futures.endsWithin(stop, mayWait ? STOP_PATIENCE : Duration.ZERO)) {
        throw new TendonException(ErrorCode.TIMEOUT, "the stop is not confirmed yet");
      }
      return Futures.await(stop, Duration.ZERO);
    } catch (TendonException failure) {
      throw unconfirmed(failure.code(), failure.getMessage(), failure.data().orElse(null));
    } finally {
      if (mayWait) {
        waitingStops.release();
      }
    }
  }

  private static TendonException unconfirmed(ErrorCode code, String cause, @Nullable Object data) {
    return new TendonException(code, StopAnswers.withAdvice(cause), data);
  }
}
