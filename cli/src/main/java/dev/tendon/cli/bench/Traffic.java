package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.BrokerSocket;
import dev.tendon.text.Values;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.paho.client.mqttv3.IMqttMessageListener;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/** Stands in for a user's program: publishes goals and takes frames, both at QoS 0. */
final class Traffic implements AutoCloseable {
  private static final long PATIENCE_MS = 5000;
  private static final Pattern SEQ = Pattern.compile("\"seq\":(\\d+)");
  private static final int SEQ_WITHIN_BYTES = 32;

  private final String prefix;
  private final BrokerSocket socket;
  private final MqttAsyncClient client;
  private final Map<String, Long> lastSeq = new HashMap<>();
  private final AtomicLong frames = new AtomicLong();
  private final AtomicLong skipped = new AtomicLong();
  private volatile @Nullable String refusal;

  Traffic(BrokerSettings broker, String node) {
    prefix = "tendon/" + node + "/";
    socket = new BrokerSocket(broker.urls().get(0), broker);
    socket.open(Duration.ofMillis(PATIENCE_MS));
    MqttConnectOptions options = new MqttConnectOptions();
    options.setSocketFactory(socket.factory());
    options.setMaxInflight(60_000);
    try {
      client = new MqttAsyncClient(BrokerSocket.PAHO_URI, node + "-load", new MemoryPersistence());
      client.connect(options).waitForCompletion(PATIENCE_MS);
    } catch (MqttException e) {
      socket.close();
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  void listen() {
    subscribe("bus/+/frame", this::count);
    subscribe("response/set", (topic, message) -> noteRefusal(message));
  }

  private void subscribe(String filter, IMqttMessageListener listener) {
    try {
      client.subscribe(prefix + filter, 0, listener).waitForCompletion(PATIENCE_MS);
    } catch (MqttException e) {
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  // Parsing each frame whole would take CPU from the node on a small machine.
  private void count(String topic, MqttMessage frame) {
    byte[] json = frame.getPayload();
    Matcher seq =
        SEQ.matcher(
            new String(json, 0, Math.min(json.length, SEQ_WITHIN_BYTES), StandardCharsets.UTF_8));
    if (seq.find()) {
      long number = Long.parseLong(seq.group(1));
      Long before = lastSeq.put(topic, number);
      skipped.addAndGet(before == null ? 0 : number - before - 1);
      frames.incrementAndGet();
    }
  }

  private void noteRefusal(MqttMessage response) {
    if (Values.object(Json.parse(response.getPayload()), "a response").get("error")
            instanceof Map<?, ?> error
        && !ErrorCode.SUPERSEDED.key().equals(error.get("code"))) {
      refusal = String.valueOf(error.get("message"));
    }
  }

  long frames() {
    return frames.get();
  }

  /** The cycles so far whose frames did not arrive. */
  long skippedFrames() {
    return skipped.get();
  }

  void requireNoRefusal() {
    if (refusal != null) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "the node refused a goal: " + refusal);
    }
  }

  void command(byte[] json) {
    try {
      client.publish(prefix + "set", json, 0, false);
    } catch (MqttException e) {
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  void clearRetained() {
    Set<String> topics = ConcurrentHashMap.newKeySet();
    subscribe("#", (topic, message) -> topics.add(topic));
    try {
      int seen;
      do {
        seen = topics.size();
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
      } while (topics.size() > seen);
      for (String topic : List.copyOf(topics)) {
        client.publish(topic, new byte[0], 1, true).waitForCompletion(PATIENCE_MS);
      }
    } catch (MqttException e) {
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  @Override
  public void close() {
    try (socket) {
      client.disconnectForcibly(0, 100);
    } catch (MqttException e) {
      // The broker has gone already.
    }
  }
}
