package dev.tendon.itests.harness;

import dev.tendon.api.config.Login;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.eclipse.paho.client.mqttv3.IMqttMessageListener;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/** Records a topic filter at QoS 0. Unlike a {@link Probe}, it takes and gives whole topics. */
public final class Tap implements AutoCloseable {
  private final MqttClient client;
  private final Queue<Message> messages = new ConcurrentLinkedQueue<>();

  public Tap(String url, String filter, @Nullable Login login) throws MqttException {
    client = new MqttClient(url, "tap-" + UUID.randomUUID(), new MemoryPersistence());
    client.setTimeToWait(Tendon.PATIENCE.toMillis());
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setMaxInflight(1000);
    if (login != null) {
      options.setUserName(login.username());
      options.setPassword(login.password().toCharArray());
    }
    client.connect(options);
    IMqttMessageListener recorder =
        (topic, message) ->
            messages.add(
                new Message(
                    topic,
                    new String(message.getPayload(), StandardCharsets.UTF_8),
                    message.isRetained()));
    client.subscribe(filter, 0, recorder);
  }

  public void publish(String topic, String payload) throws MqttException {
    client.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 0, false);
  }

  public void retain(String topic, String payload) throws MqttException {
    client.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 1, true);
  }

  public List<Message> all() {
    return List.copyOf(messages);
  }

  /** The newest message of each topic that has not been cleared. */
  public Map<String, Message> current() {
    Map<String, Message> newest = new TreeMap<>();
    messages.forEach(message -> newest.put(message.topic(), message));
    newest.values().removeIf(message -> message.text().isEmpty());
    return newest;
  }

  /** Waits for a message on a topic that holds some text; one recorded earlier counts too. */
  public Message await(String topic, String text) {
    Supplier<Optional<Message>> search =
        () ->
            messages.stream()
                .filter(each -> each.topic().equals(topic) && each.text().contains(text))
                .findFirst();
    Waits.until(
        () -> text + " on " + topic + "; the last was " + current().get(topic),
        () -> search.get().isPresent());
    return search.get().orElseThrow();
  }

  public void clear() {
    messages.clear();
  }

  @Override
  public void close() {
    try {
      client.disconnect(0);
      client.close(true);
    } catch (MqttException brokerGone) {
      // Paho has wound itself up.
    }
  }
}
