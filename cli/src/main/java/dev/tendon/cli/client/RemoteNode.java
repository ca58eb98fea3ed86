package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** A node as its topics show it. Topics here are those below {@code tendon/<node>/}. */
public final class RemoteNode implements AutoCloseable {
  // Retained messages follow a subscription at once; this allows for a loaded machine.
  private static final Duration RETAINED_WAIT = Duration.ofMillis(1500);

  private final BrokerInbox connection;
  private final String name;
  private final Duration patience;
  private final Map<String, BrokerMessage> latest = new LinkedHashMap<>();
  private final Set<String> awaited = new HashSet<>();

  /** Connects; a request fails if nothing is heard of it for as long as {@code patience}. */
  public RemoteNode(BrokerSettings broker, String name, Duration patience) {
    this.name = Names.requireSafe(name, "the node name");
    this.patience = patience;
    connection = BrokerInbox.open(broker, "tendon/" + name + "/");
  }

  public void subscribe(String... topics) {
    connection.subscribe(topics);
  }

  /** The data on a topic that is retained; empty if there is none. */
  private Optional<Object> retained(String topic) {
    if (!latest.containsKey(topic) && awaited.add(topic)) {
      subscribe(topic);
      long deadline = System.nanoTime() + RETAINED_WAIT.toNanos();
      while (!latest.containsKey(topic)) {
        if (next(deadline) == null) {
          return Optional.empty();
        }
      }
    }
    return Optional.ofNullable(latest.get(topic)).map(BrokerMessage::data);
  }

  /** Listens for a while, and returns the last object on each topic that has been subscribed to. */
  public Map<String, Map<String, Object>> listen(Duration time) {
    long deadline = System.nanoTime() + time.toNanos();
    while (next(deadline) != null) {
      // Each message is kept as it passes.
    }
    Map<String, Map<String, Object>> objects = new LinkedHashMap<>();
    latest.forEach((topic, message) -> objects.put(topic, message.object()));
    return objects;
  }

  public List<Map<String, Object>> servos() {
    return Values.list(retained("servos").orElse(List.of()), "servos").stream()
        .map(servo -> Values.object(servo, "a servo"))
        .toList();
  }

  /** The joints of each group. */
  Map<String, Object> groups() {
    return Values.object(retained("groups").orElse(Map.of()), "groups");
  }

  /** Whether a word is the name of a servo or of a group. */
  boolean hasServo(String word) {
    return servos().stream().anyMatch(entry -> word.equals(entry.get("name")))
        || groups().containsKey(word);
  }

  public void requireOnline() {
    if (retained("status").isEmpty()) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "there is no node '%s' on %s; `tendon nodes` lists those there are, and --node picks one"
              .formatted(name, connection.url()));
    }
    if (offline()) {
      throw new TendonException(
          ErrorCode.OFFLINE, "the node '" + name + "' is offline; start it with `tendon run`");
    }
  }

  boolean offline() {
    BrokerMessage status = latest.get("status");
    return status != null && !"online".equals(status.object().get("state"));
  }

  /** Runs an operation, or with {@code set} a command, and returns the data of its answer. */
  public @Nullable Object request(
      String operation, Map<String, Object> arguments, Progress progress) {
    if (!operation.matches("[a-z0-9_]{1,64}")) {
      throw new TendonException(
          ErrorCode.UNKNOWN_OPERATION,
          "there is no operation "
              + Text.quote(operation)
              + "; `tendon call operations` lists them");
    }
    String topic = operation.equals("set") ? "set" : "request/" + operation;
    return exchange(topic, operation, arguments, progress);
  }

  /** Returns once a controller has taken the input. */
  void input(String controller, Map<String, Object> values) {
    exchange("controller/" + controller + "/set", "set", values, (fraction, message) -> {});
  }

  private @Nullable Object exchange(
      String topic, String operation, Map<String, Object> arguments, Progress progress) {
    Map<String, Object> request = new LinkedHashMap<>(arguments);
    String transaction = "cli-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    request.put("transaction", transaction);
    subscribe("response/" + operation, "progress/" + operation);
    // A stop goes out whatever the status says. Nothing else may wait for a node that is away.
    boolean urgent = operation.equals("stop");
    if (!urgent) {
      requireOnline();
    }
    connection.publish(topic, request);
    if (urgent) {
      // Its answer may come first, so the status is only looked at if none does.
      Map<String, Object> answer = answer(transaction, RETAINED_WAIT, progress);
      if (answer != null) {
        return outcome(answer);
      }
      subscribe("status");
    }
    Map<String, Object> answer =
        answer(transaction, urgent ? RETAINED_WAIT.multipliedBy(2) : patience, progress);
    if (answer == null) {
      requireOnline();
      throw new TendonException(
          ErrorCode.TIMEOUT,
          "the node '"
              + name
              + "' did not answer "
              + operation
              + " in time; check the state before trying again");
    }
    return outcome(answer);
  }

  private @Nullable Map<String, Object> answer(
      String transaction, Duration silence, Progress progress) {
    long deadline = System.nanoTime() + silence.toNanos();
    for (BrokerMessage message = next(deadline);
        message != null && !offline();
        message = next(deadline)) {
      Map<String, Object> body = message.object();
      if (transaction.equals(body.get("transaction"))) {
        if (message.topic().startsWith("response/")) {
          return body;
        }
        progress.report(
            Values.number(body.get("fraction"), "fraction"), String.valueOf(body.get("message")));
        deadline = System.nanoTime() + silence.toNanos();
      }
    }
    return null;
  }

  private static @Nullable Object outcome(Map<String, Object> answer) {
    if ("ok".equals(answer.get("status"))) {
      return answer.get("data");
    }
    Map<String, Object> error = Values.object(answer.get("error"), "the node's error");
    ErrorCode code =
        Arrays.stream(ErrorCode.values())
            .filter(known -> known.key().equals(error.get("code")))
            .findFirst()
            .orElse(ErrorCode.INTERNAL_ERROR);
    throw new TendonException(code, String.valueOf(error.get("message")), answer.get("data"));
  }

  @Nullable BrokerMessage next(long deadlineNanos) {
    BrokerMessage message = connection.next(deadlineNanos);
    if (message != null) {
      latest.put(message.topic(), message);
    }
    return message;
  }

  /** The last message of each topic so far. */
  Collection<BrokerMessage> messages() {
    return latest.values();
  }

  @Override
  public void close() {
    connection.close();
  }
}
