package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** A user's program: it records everything under {@code tendon/arm/}. */
final class Client implements AutoCloseable {
  private static final String PREFIX = "tendon/arm/";

  private final MqttAsyncClient paho;
  private final Queue<Heard> heard = new ConcurrentLinkedQueue<>();

  record Heard(String topic, String text, int qos) {}

  Client(String url) throws MqttException {
    paho = new MqttAsyncClient(url, "test" + System.nanoTime(), new MemoryPersistence());
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMaxInflight(60_000);
    paho.connect(options).waitForCompletion();
    paho.subscribe(
            PREFIX + "#",
            1,
            (topic, message) ->
                heard.add(
                    new Heard(
                        topic.substring(PREFIX.length()),
                        new String(message.getPayload(), StandardCharsets.UTF_8),
                        message.getQos())))
        .waitForCompletion();
  }

  /** Returns once the broker has passed it on. */
  void send(String topic, String payload) throws MqttException {
    paho.publish(PREFIX + topic, payload.getBytes(StandardCharsets.UTF_8), 1, false)
        .waitForCompletion();
  }

  void retain(String topic, String payload) throws MqttException {
    paho.publish(PREFIX + topic, payload.getBytes(StandardCharsets.UTF_8), 1, true)
        .waitForCompletion();
  }

  void fire(String topic, String payload) throws MqttException {
    paho.publish(PREFIX + topic, payload.getBytes(StandardCharsets.UTF_8), 0, false);
  }

  List<Heard> heard() {
    return List.copyOf(heard);
  }

  List<String> all(String topic) {
    return heard.stream().filter(one -> one.topic().equals(topic)).map(Heard::text).toList();
  }

  String latest(String topic) {
    List<String> all = all(topic);
    return all.isEmpty() ? null : all.get(all.size() - 1);
  }

  /** Waits for a message that holds all the parts, and returns it. */
  String await(String topic, String... parts) {
    Predicate<String> fits = text -> Stream.of(parts).allMatch(text::contains);
    eventually(() -> assertThat(all(topic)).as(topic + Arrays.toString(parts)).anyMatch(fits));
    return all(topic).stream().filter(fits).findFirst().orElseThrow();
  }

  /** Returns once the bridge has answered a request, and so has dealt with all before it. */
  void sync() throws MqttException {
    String transaction = "sync" + System.nanoTime();
    send("request/sync", "{\"transaction\":\"" + transaction + "\"}");
    await("response/sync", transaction);
  }

  @Override
  public void close() throws MqttException {
    paho.disconnectForcibly(0, 1, false);
  }
}
