package dev.tendon.mqtt.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Login;
import dev.tendon.async.Futures;
import dev.tendon.mqttclient.BrokerSocket;
import dev.tendon.text.Text;
import java.io.EOFException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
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

/**
 * One Paho client on one socket, used once. Topics are given without the node's prefix. Only the
 * bridge's thread may send on it.
 */
final class BridgeConnection implements AutoCloseable {
  /** How long the broker may take over a probe, and so how old a message can be at most. */
  static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(2400);

  private static final Logger LOG = LoggerFactory.getLogger(BridgeConnection.class);
  private static final long PROBE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int KEEP_ALIVE_S = 3;
  private static final int MOST_IN_FLIGHT = 60_000;
  private static final int LONGEST_TOPIC = 65_535 / 3;
  private static final int SUBSCRIPTION_REFUSED = 0x80;

  private final ConnectionSettings target;
  private final String prefix;
  private final BrokerSocket socket;
  private final MqttAsyncClient client;
  private final CompletableFuture<String> lost = new CompletableFuture<>();
  private volatile boolean started;
  private volatile long confirmedAt = System.nanoTime();
  private long probedAt = System.nanoTime();

  /** {@code listener} runs on Paho's thread, so it must never send or wait for the broker. */
  BridgeConnection(
      String url, ConnectionSettings target, String clientId, Consumer<InboundMessage> listener) {
    this.target = target;
    prefix = target.prefix();
    socket = new BrokerSocket(url, target.broker());
    try {
      client = new MqttAsyncClient(BrokerSocket.PAHO_URI, clientId, new MemoryPersistence());
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
    client.setCallback(new Callback(listener));
  }

  /** Opens the socket and starts to log in. {@code will} is the status to leave behind. */
  CompletableFuture<IMqttToken> connect(Duration patience, byte @Nullable [] will) {
    socket.open(patience);
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setSocketFactory(socket.factory());
    options.setKeepAliveInterval(KEEP_ALIVE_S);
    options.setMaxInflight(MOST_IN_FLIGHT);
    Login login = target.broker().login();
    if (login != null) {
      options.setUserName(login.username());
      options.setPassword(login.password().toCharArray());
    }
    if (will != null) {
      options.setWill(prefix + NodeName.STATUS, will, 1, true);
    }
    return send(done -> client.connect(options, null, done))
        .whenComplete((token, failure) -> started = failure == null);
  }

  /** At QoS 0. */
  void subscribe(Duration patience, String... filters) {
    int[] levels = new int[filters.length];
    IMqttToken answer =
        await(send(done -> client.subscribe(prefixed(filters), levels, null, done)), patience);
    if (Arrays.stream(answer.getGrantedQos())
        .anyMatch(granted -> granted == SUBSCRIPTION_REFUSED)) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          "the broker refuses a subscription; let this user read and write " + prefix + "#");
    }
  }

  CompletableFuture<IMqttToken> unsubscribe(String... filters) {
    return send(done -> client.unsubscribe(prefixed(filters), null, done));
  }

  /** Done once it is written at QoS 0, or acknowledged at QoS 1. */
  CompletableFuture<?> publish(String topic, byte[] payload, int qos, boolean retained) {
    if (topic.length() > LONGEST_TOPIC || !BrokerSocket.carriable(topic).equals(topic)) {
      LOG.debug("MQTT cannot carry the topic {}", Text.quote(topic));
      return CompletableFuture.completedFuture(null);
    }
    return send(done -> client.publish(prefix + topic, payload, qos, retained, null, done));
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

  void probeIfDue() {
    if (System.nanoTime() - probedAt >= PROBE_NANOS) {
      var unused = probe();
    }
  }

  /** Whatever arrives now left the broker at most this long ago. */
  long lagNanos() {
    return System.nanoTime() - confirmedAt;
  }

  /** Completes with the cause when the connection ends. */
  CompletableFuture<String> lost() {
    return lost;
  }

  /** Waits for as long as the broker is never silent for {@code patience}. */
  <T> T await(CompletableFuture<T> step, Duration patience) {
    long start = System.nanoTime();
    while (true) {
      try {
        return step.get(20, TimeUnit.MILLISECONDS);
      } catch (ExecutionException e) {
        Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
        throw socket.explain(cause instanceof MqttException paho ? paho.getReasonCode() : 0, cause);
      } catch (TimeoutException e) {
        if (lost.isDone()) {
          // Paho forgets a step that is sent while it shuts down.
          throw socket.explain(0, new EOFException());
        }
        long now = System.nanoTime();
        if (Math.min(now - start, now - socket.heardAt()) > patience.toNanos()) {
          throw socket.explain(MqttException.REASON_CODE_CLIENT_TIMEOUT, e);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Futures.failure(e);
      }
    }
  }

  /** Takes leave, so that the broker drops the will. */
  void disconnect() {
    try {
      client.disconnect(0).waitForCompletion(300);
    } catch (MqttException e) {
      LOG.debug("The broker heard no goodbye", e);
    }
  }

  /** Cuts the line, from any thread. */
  void abort() {
    socket.close();
    lost.complete("the connection was closed");
  }

  @Override
  public void close() {
    abort();
    // A client that is still starting winds itself up when it finds the socket closed.
    if (started) {
      try {
        client.disconnectForcibly(0, 1, false);
      } catch (MqttException e) {
        LOG.debug("The client had ended already", e);
      }
    }
  }

  private String[] prefixed(String[] filters) {
    return Stream.of(filters).map(prefix::concat).toArray(String[]::new);
  }

  private static CompletableFuture<IMqttToken> send(Action action) {
    Outcome outcome = new Outcome();
    try {
      action.start(outcome);
    } catch (MqttException e) {
      outcome.completeExceptionally(e);
    }
    return outcome;
  }

  private interface Action {
    void start(IMqttActionListener done) throws MqttException;
  }

  private static final class Outcome extends CompletableFuture<IMqttToken>
      implements IMqttActionListener {
    @Override
    public void onSuccess(IMqttToken token) {
      complete(token);
    }

    @Override
    public void onFailure(IMqttToken token, Throwable failure) {
      completeExceptionally(failure);
    }
  }

  private final class Callback implements MqttCallback {
    private final Consumer<InboundMessage> listener;

    Callback(Consumer<InboundMessage> listener) {
      this.listener = listener;
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {
      try {
        if (topic.startsWith(prefix)) {
          boolean stale = lagNanos() > STALL_NANOS;
          listener.accept(
              new InboundMessage(
                  topic.substring(prefix.length()),
                  message.getPayload(),
                  message.isRetained(),
                  stale));
        }
      } catch (RuntimeException e) {
        // Paho would drop the connection.
        LOG.error("A message on {} could not be handled", Text.quote(topic), e);
      }
    }

    @Override
    public void connectionLost(Throwable cause) {
      lost.complete("the connection was closed");
    }

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }
}
