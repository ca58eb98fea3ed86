package dev.tendon.homeassistant.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.BrokerSocket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection, used once. Each step waits for the broker, or fails as a TendonException. */
final class BrokerClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerClient.class);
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

  private record Retained(String topic, MqttMessage message) {}

  private interface Step {
    IMqttToken start() throws MqttException;
  }

  private final BrokerSettings settings;
  private final BrokerSocket socket;
  private final MqttAsyncClient paho;
  private final BlockingQueue<Retained> retained = new LinkedBlockingQueue<>(MOST_RETAINED);
  private final AtomicBoolean birth = new AtomicBoolean();
  private boolean connected;

  BrokerClient(String url, BrokerSettings settings) {
    this.settings = settings;
    socket = new BrokerSocket(url, settings);
    String id = "tendon-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), 12);
    try {
      paho = new MqttAsyncClient(BrokerSocket.PAHO_URI, id + "-ha", new MemoryPersistence());
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
    paho.setCallback(new Listener());
  }

  void connect() {
    socket.open(PATIENCE);
    MqttConnectOptions options = new MqttConnectOptions();
    options.setSocketFactory(socket.factory());
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    // Paho counts a message as in flight for a moment after its acknowledgement.
    options.setMaxInflight(1000);
    Login login = settings.login();
    if (login != null) {
      options.setUserName(login.username());
      options.setPassword(login.password().toCharArray());
    }
    await(() -> paho.connect(options));
    connected = true;
  }

  Found look(String node) throws InterruptedException {
    String status = Entities.status(node);
    String[] filters = {status, Entities.filter(node)};
    await(() -> paho.subscribe(filters, new int[filters.length]));
    boolean online = false;
    Map<String, String> servoByTopic = new TreeMap<>();
    for (Retained next = nextRetained(); next != null; next = nextRetained()) {
      String topic = next.topic();
      Map<?, ?> fields = fields(next.message().getPayload());
      if (topic.equals(status)) {
        online = "online".equals(fields.get("state"));
      } else {
        Entities.servoOf(node, fields).ifPresent(servo -> servoByTopic.put(topic, servo));
      }
    }
    await(() -> paho.unsubscribe(filters));
    return new Found(online, servoByTopic);
  }

  void listenForBirth() {
    await(() -> paho.subscribe(BIRTH, 0));
  }

  /** Whether Home Assistant has started since the last call. */
  boolean heardBirth() {
    return birth.getAndSet(false);
  }

  /** An empty payload clears the topic. */
  void retain(String topic, String payload) {
    await(() -> paho.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 1, true));
  }

  void requireConnected() {
    if (!paho.isConnected()) {
      throw new TendonException(ErrorCode.OFFLINE, "the broker closed the connection");
    }
  }

  /** Cuts the line, from any thread. */
  void abort() {
    socket.close();
  }

  @Override
  public void close() {
    abort();
    // A client that has not connected winds itself up when it finds the socket closed.
    if (connected) {
      try {
        paho.disconnectForcibly(0, 1, false);
      } catch (MqttException e) {
        LOG.debug("The client had ended already", e);
      }
    }
  }

  private @Nullable Retained nextRetained() throws InterruptedException {
    return retained.poll(PAUSE_MS, TimeUnit.MILLISECONDS);
  }

  private void await(Step step) {
    try {
      step.start().waitForCompletion(PATIENCE.toMillis());
    } catch (MqttException e) {
      if (connected) {
        throw new TendonException(
            ErrorCode.OFFLINE,
            "the broker went away or refused it (%s); let this user read and write %s/#"
                .formatted(e.getMessage(), Entities.PREFIX));
      }
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  private static Map<?, ?> fields(byte[] payload) {
    try {
      return Json.parse(payload) instanceof Map<?, ?> fields ? fields : Map.of();
    } catch (TendonException notOurs) {
      return Map.of();
    }
  }

  private final class Listener implements MqttCallback {
    @Override
    public void messageArrived(String topic, MqttMessage message) {
      if (topic.equals(BIRTH)) {
        if (new String(message.getPayload(), StandardCharsets.UTF_8).strip().equals("online")) {
          birth.set(true);
        }
      } else if (message.isRetained() && !retained.offer(new Retained(topic, message))) {
        LOG.debug("Too many retained messages to look at {}", topic);
      }
    }

    @Override
    public void connectionLost(Throwable cause) {}

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }
}
