package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.async.Futures;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.MqttConnection;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.text.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The messages of a short-lived connection, which one thread takes in order. */
final class BrokerInbox implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(4);
  private static final int KEEP_ALIVE_SECONDS = 10;
  private static final BrokerMessage LOST = BrokerMessage.NONE;

  private final BlockingQueue<BrokerMessage> inbox = new LinkedBlockingQueue<>(256);
  private final MqttConnection connection;

  private BrokerInbox(String url, BrokerSettings settings, String prefix) {
    connection = new MqttConnection(url, settings, "cli", prefix, this::arrived);
    connection.setKeepAlive(KEEP_ALIVE_SECONDS);
    connection.setQuickStart();
    try {
      connection.await(connection.connect(PATIENCE), PATIENCE);
    } catch (TendonException e) {
      connection.abort();
      throw e;
    }
    var unused = connection.lost().thenRun(this::markLost);
  }

  /** Connects to the first broker that answers. Topics are those below {@code prefix}. */
  static BrokerInbox open(BrokerSettings settings, String prefix) {
    List<String> failures = new ArrayList<>();
    for (String url : settings.urls()) {
      try {
        return new BrokerInbox(url, settings, prefix);
      } catch (TendonException e) {
        failures.add(e.getMessage());
      }
    }
    throw new TendonException(ErrorCode.OFFLINE, inFlags(String.join("; ", failures)));
  }

  String url() {
    return connection.url();
  }

  void subscribe(String... filters) {
    if (!connection.subscribe(PATIENCE, filters)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          url() + " does not let this login read " + String.join(", ", filters) + " under tendon/");
    }
  }

  void publish(String topic, Object data) {
    byte[] payload = Json.bytes(data);
    if (payload.length > Limits.MAX_BYTES) {
      throw Limits.tooLarge("the request");
    }
    var unused = connection.publish(topic, payload, 1, false);
  }

  /**
   * The next message, or null if none comes before {@link System#nanoTime} reaches the deadline.
   */
  @Nullable BrokerMessage next(long deadlineNanos) {
    try {
      long left = deadlineNanos - System.nanoTime();
      BrokerMessage message = left <= 0 ? null : inbox.poll(left, TimeUnit.NANOSECONDS);
      if (LOST.equals(message)) {
        throw lost();
      }
      return message;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Futures.failure(e);
    }
  }

  /** Does not wait for Paho's threads to end, since the process is ending. */
  @Override
  public void close() {
    connection.disconnect(Duration.ofMillis(20));
    connection.abort();
    inbox.clear();
  }

  private void arrived(ReceivedMessage message) {
    try {
      inbox.put(BrokerMessage.of(message.topic(), message.payload()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void markLost() {
    while (!inbox.offer(LOST)) {
      inbox.poll();
    }
  }

  private TendonException lost() {
    return new TendonException(
        ErrorCode.OFFLINE,
        "lost the connection to "
            + url()
            + "; check that the broker runs, and the state of the robot");
  }

  /** The cures name keys of {@code tendon.yaml}, which are flags here. */
  private static String inFlags(String cures) {
    return cures
        .replaceAll("\\b(password|ca|cert|key)_file\\b", "--$1-file")
        .replaceAll("\\busername\\b", "--username")
        .replaceAll(" in tendon\\.yaml", "")
        .replace(
            "start the broker, or check the host and port",
            "start `tendon run` or `tendon demo`, or check --broker");
  }
}
