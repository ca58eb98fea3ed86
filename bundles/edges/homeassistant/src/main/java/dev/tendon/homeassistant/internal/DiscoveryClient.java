package dev.tendon.homeassistant.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.MqttConnection;
import dev.tendon.mqttclient.ReceivedMessage;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What discovery does on a broker. Each step waits for it, or fails as a TendonException. */
final class DiscoveryClient implements AutoCloseable {
  private static final String BIRTH = Entities.PREFIX + "/status";
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  // MQTT does not mark the last retained message, so a pause stands for it.
  private static final long PAUSE_MS = 1000;
  private static final int MOST_RETAINED = 10_000;

  /**
   * What the broker retains for a node's name.
   *
   * @param servoByTopic its entities, each with the name of its servo
   */
  record Found(boolean online, Map<String, String> servoByTopic) {}

  private final MqttConnection connection;
  private final BlockingQueue<ReceivedMessage> retained = new LinkedBlockingQueue<>(MOST_RETAINED);
  private final AtomicBoolean birth = new AtomicBoolean();

  DiscoveryClient(String url, BrokerSettings settings) {
    connection = new MqttConnection(url, settings, "ha", "", this::arrived);
  }

  void connect() {
    connection.await(connection.connect(PATIENCE), PATIENCE);
  }

  Found look(String node) throws InterruptedException {
    String status = Entities.status(node);
    String[] filters = {status, Entities.filter(node)};
    connection.subscribe(PATIENCE, filters);
    boolean online = false;
    Map<String, String> servoByTopic = new TreeMap<>();
    for (ReceivedMessage next = nextRetained(); next != null; next = nextRetained()) {
      String topic = next.topic();
      Map<?, ?> fields = fields(next.payload());
      if (topic.equals(status)) {
        online = "online".equals(fields.get("state"));
      } else {
        Entities.servoOf(node, fields).ifPresent(servo -> servoByTopic.put(topic, servo));
      }
    }
    connection.await(connection.unsubscribe(filters), PATIENCE);
    return new Found(online, servoByTopic);
  }

  void listenForBirth() {
    connection.subscribe(PATIENCE, BIRTH);
  }

  /** Whether Home Assistant has started since the last call. */
  boolean heardBirth() {
    return birth.getAndSet(false);
  }

  /** An empty payload clears the topic. */
  void retain(String topic, String payload) {
    try {
      connection.await(
          connection.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 1, true), PATIENCE);
    } catch (TendonException e) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "the broker went away or refused it; let this user read and write "
              + Entities.PREFIX
              + "/#");
    }
  }

  void requireConnected() {
    if (connection.lost().isDone()) {
      throw new TendonException(ErrorCode.OFFLINE, "the broker closed the connection");
    }
  }

  /** Cuts the connection, from any thread. */
  void abort() {
    connection.abort();
  }

  @Override
  public void close() {
    connection.close();
  }

  private @Nullable ReceivedMessage nextRetained() throws InterruptedException {
    return retained.poll(PAUSE_MS, TimeUnit.MILLISECONDS);
  }

  private void arrived(ReceivedMessage message) {
    if (message.topic().equals(BIRTH)) {
      if (new String(message.payload(), StandardCharsets.UTF_8).strip().equals("online")) {
        birth.set(true);
      }
    } else if (message.retained()) {
      // One too many is not looked at.
      var unused = retained.offer(message);
    }
  }

  private static Map<?, ?> fields(byte[] payload) {
    try {
      return Json.parse(payload) instanceof Map<?, ?> fields ? fields : Map.of();
    } catch (TendonException notOurs) {
      return Map.of();
    }
  }
}
