package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.MqttConnection;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.text.Values;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Stands in for a user's program: publishes goals and takes frames, both at QoS 0. */
final class Traffic implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final Pattern SEQ = Pattern.compile("\"seq\":(\\d+)");
  private static final int SEQ_WITHIN_BYTES = 32;

  private final MqttConnection connection;
  private final Set<String> topics = ConcurrentHashMap.newKeySet();
  private final Map<String, Long> lastSeq = new HashMap<>();
  private final AtomicLong frames = new AtomicLong();
  private final AtomicLong skipped = new AtomicLong();
  private volatile @Nullable String refusal;

  Traffic(BrokerSettings broker, String node) {
    connection =
        new MqttConnection(
            broker.urls().get(0), broker, "gen", "tendon/" + node + "/", this::arrived);
    try {
      connection.await(connection.connect(PATIENCE), PATIENCE);
    } catch (TendonException e) {
      connection.close();
      throw e;
    }
  }

  void listen() {
    connection.subscribe(PATIENCE, "bus/+/frame", "response/set");
  }

  private void arrived(ReceivedMessage message) {
    if (message.retained()) {
      topics.add(message.topic());
    } else if (message.topic().endsWith("/frame")) {
      count(message.topic(), message.payload());
    } else if (message.topic().equals("response/set")) {
      noteRefusal(message.payload());
    }
  }

  // Parsing each frame whole would take CPU from the node on a small machine.
  private void count(String topic, byte[] json) {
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

  private void noteRefusal(byte[] response) {
    if (Values.object(Json.parse(response), "a response").get("error") instanceof Map<?, ?> error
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
    CompletableFuture<?> sent = connection.publish("set", json, 0, false);
    if (sent.isCompletedExceptionally()) {
      connection.await(sent, PATIENCE);
    }
  }

  void clearRetained() {
    connection.subscribe(PATIENCE, "#");
    int seen;
    do {
      seen = topics.size();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
    } while (topics.size() > seen);
    for (String topic : topics) {
      connection.await(connection.publish(topic, new byte[0], 1, true), PATIENCE);
    }
  }

  @Override
  public void close() {
    connection.disconnect(Duration.ofMillis(100));
    connection.close();
  }
}
