package dev.tendon.itests.harness;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttTopic;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/**
 * An MQTT client that records everything under {@code tendon/<node>/}, and takes topics relative to
 * that. It does not reconnect: make a new one after its broker has gone.
 */
public final class Probe implements AutoCloseable {
  private final String prefix;
  private final MqttClient client;
  private final List<Message> messages = Collections.synchronizedList(new ArrayList<>());

  /** Takes options for a login or TLS. Prefer {@link Rig#probe}, which also closes it. */
  public Probe(String url, String node, MqttConnectOptions options) {
    prefix = "tendon/" + node + "/";
    try {
      client =
          new MqttClient(
              url,
              "probe-" + UUID.randomUUID().toString().substring(0, 13),
              new MemoryPersistence());
      client.setTimeToWait(Tendon.PATIENCE.toMillis());
      options.setMaxInflight(1000);
      client.connect(options);
      client.subscribe(
          prefix + "#",
          1,
          (topic, message) ->
              messages.add(
                  new Message(
                      topic.substring(prefix.length()),
                      new String(message.getPayload(), StandardCharsets.UTF_8),
                      message.isRetained())));
    } catch (MqttException e) {
      throw new AssertionError("Cannot subscribe at " + url, e);
    }
  }

  public void publish(String topic, String payload) {
    publish(topic, payload.getBytes(StandardCharsets.UTF_8), false);
  }

  public void publish(String topic, byte[] payload, boolean retained) {
    try {
      client.publish(prefix + topic, payload, 1, retained);
    } catch (MqttException e) {
      throw new AssertionError("Cannot publish to " + topic, e);
    }
  }

  /** Sends a JSON object to {@code request/<op>}, and waits for its response. */
  public Message request(String op, String json) {
    return exchange("request/" + op, "response/" + op, json);
  }

  /** Sends a command to a servo, and waits for its response. */
  public Message set(String servo, String json) {
    return exchange("servo/" + servo + "/set", "response/set", json);
  }

  /** Sends a JSON object with a transaction added, and waits for the response that echoes it. */
  public Message exchange(String topic, String responseTopic, String json) {
    String transaction = UUID.randomUUID().toString();
    String rest = json.strip().substring(1).strip();
    int from = messages.size();
    publish(topic, "{\"transaction\":\"" + transaction + (rest.equals("}") ? "\"" : "\",") + rest);
    return first(from, responseTopic, response -> transaction.equals(response.at("transaction")));
  }

  /** Waits until the newest message of a topic, which may be a retained one, is as wanted. */
  public Message await(String topic, Predicate<Message> wanted) {
    AtomicReference<Message> found = new AtomicReference<>();
    Waits.until(
        () -> "another " + topic + " than " + latest(topic),
        () -> {
          latest(topic).filter(wanted).ifPresent(found::set);
          return found.get() != null;
        });
    return found.get();
  }

  /** The newest message of a topic, once there is one. */
  public Message await(String topic) {
    return await(topic, any -> true);
  }

  /** Waits for a wanted message on a topic filter; one recorded earlier counts too. */
  public Message awaitAny(String filter, Predicate<Message> wanted) {
    return first(0, filter, wanted);
  }

  /** Waits for a message that arrives after this call. */
  public Message next(String filter) {
    return first(messages.size(), filter, any -> true);
  }

  /** Waits until the node and these servos are online. */
  public Probe awaitOnline(String... servos) {
    await("status", status -> status.string("state").equals("online"));
    for (String servo : servos) {
      await(
          "servo/" + servo + "/availability", availability -> availability.text().equals("online"));
    }
    return this;
  }

  public Optional<Message> latest(String topic) {
    synchronized (messages) {
      for (int i = messages.size() - 1; i >= 0; i--) {
        if (messages.get(i).topic().equals(topic)) {
          return Optional.of(messages.get(i));
        }
      }
    }
    return Optional.empty();
  }

  /** What has arrived on a topic filter such as {@code servo/+/state} or {@code #}. */
  public List<Message> all(String filter) {
    return since(0, filter);
  }

  /** Forgets what has arrived, retained messages included. */
  public void clear() {
    messages.clear();
  }

  @Override
  public void close() {
    try {
      if (client.isConnected()) {
        client.disconnect(0);
      }
      client.close(true);
    } catch (MqttException brokerGone) {
      // Nothing is left to close.
    }
  }

  private List<Message> since(int from, String filter) {
    List<Message> recent;
    synchronized (messages) {
      recent = List.copyOf(messages.subList(Math.min(from, messages.size()), messages.size()));
    }
    return recent.stream().filter(message -> MqttTopic.isMatched(filter, message.topic())).toList();
  }

  private Message first(int from, String filter, Predicate<Message> wanted) {
    Supplier<Optional<Message>> search =
        () -> since(from, filter).stream().filter(wanted).findFirst();
    Waits.until(
        () -> "a message on " + filter + "; the last was " + latest(filter),
        () -> search.get().isPresent());
    return search.get().orElseThrow();
  }
}
