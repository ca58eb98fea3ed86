package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.async.Futures;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.BrokerSocket;
import dev.tendon.text.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.ScheduledExecutorPingSender;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/** A short-lived connection whose messages one thread takes in order. */
final class BrokerConnection implements AutoCloseable {
  private static final int CONNECT_SECONDS = 4;
  private static final int KEEP_ALIVE_SECONDS = 10;
  private static final int REFUSED_SUBSCRIPTION = 0x80;
  private static final BrokerMessage LOST = BrokerMessage.NONE;

  private final String url;
  private final PahoThreads threads = new PahoThreads();
  private final BlockingQueue<BrokerMessage> inbox = new LinkedBlockingQueue<>(256);
  private final BrokerSocket socket;
  private final MqttAsyncClient client;

  private BrokerConnection(String url, BrokerSettings settings) {
    this.url = url;
    socket = new BrokerSocket(url, settings);
    socket.open(Duration.ofSeconds(CONNECT_SECONDS));
    String id = "tendon-cli-" + Long.toHexString(ThreadLocalRandom.current().nextLong() >>> 16);
    try {
      client =
          new MqttAsyncClient(
              BrokerSocket.PAHO_URI,
              id,
              new MemoryPersistence(),
              new ScheduledExecutorPingSender(threads),
              threads);
      client.setCallback(new Receiver());
      client.connect(options(settings.login())).waitForCompletion(CONNECT_SECONDS * 1000L);
    } catch (MqttException e) {
      socket.close();
      throw socket.explain(e.getReasonCode(), e);
    }
  }

  /** Connects to the first broker that answers. */
  static BrokerConnection open(BrokerSettings settings) {
    List<String> failures = new ArrayList<>();
    for (String url : settings.urls()) {
      try {
        return new BrokerConnection(url, settings);
      } catch (TendonException e) {
        failures.add(e.getMessage());
      }
    }
    throw new TendonException(ErrorCode.OFFLINE, inFlags(String.join("; ", failures)));
  }

  String url() {
    return url;
  }

  void subscribe(List<String> filters) {
    try {
      // At QoS 0 the broker keeps nothing for a client that ends without a word.
      IMqttToken token = client.subscribe(filters.toArray(String[]::new), new int[filters.size()]);
      token.waitForCompletion(CONNECT_SECONDS * 1000L);
      if (Arrays.stream(token.getGrantedQos()).anyMatch(qos -> qos == REFUSED_SUBSCRIPTION)) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            url + " does not let this login read " + String.join(", ", filters));
      }
    } catch (MqttException e) {
      throw lost();
    }
  }

  void publish(String topic, Object data) {
    byte[] payload = Json.bytes(data);
    if (payload.length > Limits.MAX_BYTES) {
      throw Limits.tooLarge("the request");
    }
    try {
      client.publish(topic, payload, 1, false);
    } catch (MqttException e) {
      throw lost();
    }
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

  /** Takes its leave, but does not sit out Paho's shutdown, which sleeps too. */
  @Override
  public void close() {
    try {
      client.disconnect(1).waitForCompletion(20);
    } catch (MqttException e) {
      // Gone already, or slow to go: the process is ending either way.
    }
    socket.close();
    inbox.clear();
  }

  private TendonException lost() {
    return new TendonException(
        ErrorCode.OFFLINE,
        "lost the connection to "
            + url
            + "; check that the broker runs, and the state of the robot");
  }

  private MqttConnectOptions options(@Nullable Login login) {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setKeepAliveInterval(KEEP_ALIVE_SECONDS);
    options.setSocketFactory(socket.factory());
    if (login != null) {
      options.setUserName(login.username());
      options.setPassword(login.password().toCharArray());
    }
    return options;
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

  private final class Receiver implements MqttCallback {
    @Override
    public void messageArrived(String topic, MqttMessage message) throws InterruptedException {
      inbox.put(BrokerMessage.of(topic, message.getPayload()));
    }

    @Override
    public void connectionLost(Throwable cause) {
      while (!inbox.offer(LOST)) {
        inbox.poll();
      }
    }

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }
}
