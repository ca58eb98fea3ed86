package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.mqttclient.MqttConnection;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connection under the node's prefix, which knows from its probes how far behind it is. */
final class BridgeConnection extends MqttConnection {
  /** How long the broker may take over a probe, and how old a command may be. */
  static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(2400);

  static final long PROBE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  static final Duration GOODBYE = Duration.ofMillis(300);

  private static final Logger LOG = LoggerFactory.getLogger(BridgeConnection.class);

  private final String prefix;
  private volatile long confirmedAt = System.nanoTime();
  private volatile long probedAt = System.nanoTime();

  BridgeConnection(
      String url, ConnectionSettings target, String role, Consumer<ReceivedMessage> listener) {
    super(url, target.broker(), role, target.prefix(), message -> deliver(message, listener));
    prefix = target.prefix();
  }

  /**
   * At QoS 0: on a clean session QoS 1 would save nothing, a broker would queue a flood instead of
   * passing it on, and a NATS cluster that has lost a member takes many seconds to grant it.
   */
  void listen(Duration patience, String... filters) {
    if (!subscribe(patience, filters)) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "the broker refuses a subscription; let this user read and write " + prefix + "#");
    }
  }

  /**
   * Asks for a sign of life. Paho pings once a second at most, and only when idle, so this ends a
   * subscription that does not exist: every broker answers that, and no other client sees it.
   */
  CompletableFuture<?> probe() {
    long sentAt = System.nanoTime();
    probedAt = sentAt;
    return unsubscribe("probe").thenRun(() -> confirmedAt = sentAt);
  }

  Optional<CompletableFuture<?>> probeIfDue() {
    return System.nanoTime() - probedAt >= PROBE_NANOS ? Optional.of(probe()) : Optional.empty();
  }

  /** Whatever arrives now left the broker after this moment, by {@link System#nanoTime}. */
  long confirmedAt() {
    return confirmedAt;
  }

  long lagNanos() {
    return System.nanoTime() - confirmedAt;
  }

  /** Why it can no longer be relied on, if so. */
  Optional<String> loss() {
    if (lost().isDone()) {
      return Optional.of("the connection was closed");
    }
    return lagNanos() > STALL_NANOS ? Optional.of("it went silent") : Optional.empty();
  }

  private static void deliver(ReceivedMessage message, Consumer<ReceivedMessage> listener) {
    try {
      listener.accept(message);
    } catch (RuntimeException e) {
      LOG.error("A message on {} could not be handled", Text.quote(message.topic()), e);
    }
  }
}
