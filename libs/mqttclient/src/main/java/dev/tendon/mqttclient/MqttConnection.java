package dev.tendon.mqttclient;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.async.Futures;
import java.io.EOFException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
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
import org.eclipse.paho.client.mqttv3.ScheduledExecutorPingSender;
import org.eclipse.paho.client.mqttv3.TimerPingSender;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/**
 * One MQTT 3.1.1 connection with a clean session, used once. Topics are given, and received,
 * without its prefix.
 */
public class MqttConnection implements AutoCloseable {
  private static final int MOST_IN_FLIGHT = 60_000;
  private static final int LONGEST_TOPIC = 65_535 / 3;
  private static final int SUBSCRIPTION_REFUSED = 0x80;

  private final String url;
  private final String prefix;
  private final String clientId;
  private final BrokerSocket socket;
  private final MqttConnectOptions options = new MqttConnectOptions();
  private final CompletableFuture<Void> lost = new CompletableFuture<>();
  private @Nullable ScheduledExecutorService threads;
  private volatile @Nullable MqttAsyncClient client;
  private volatile boolean loggedIn;

  /**
   * @param role ends the client ID, whose rest is random so that the broker never hands one
   *     client's connection to another
   * @param listener runs on the thread that reads the socket, so it must not wait for the broker.
   *     It has had every earlier message by the time that an acknowledgement completes its step
   */
  public MqttConnection(
      String url,
      BrokerSettings broker,
      String role,
      String prefix,
      Consumer<ReceivedMessage> listener) {
    this.url = url;
    this.prefix = prefix;
    long random = ThreadLocalRandom.current().nextLong();
    clientId = "tendon-" + HexFormat.of().toHexDigits(random, 12) + "-" + role;
    socket =
        new BrokerSocket(
            url,
            broker,
            message -> {
              if (message.topic().startsWith(prefix)) {
                String topic = message.topic().substring(prefix.length());
                listener.accept(new ReceivedMessage(topic, message.payload(), message.retained()));
              }
            });
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setSocketFactory(socket.factory());
    options.setMaxInflight(MOST_IN_FLIGHT);
    Login login = broker.login();
    if (login != null) {
      options.setUserName(login.username());
      options.setPassword(login.password().toCharArray());
    }
  }

  public final String url() {
    return url;
  }

  /** Call it before {@link #connect}. The default is a minute. */
  public final void setKeepAlive(int seconds) {
    options.setKeepAliveInterval(seconds);
  }

  /** Call it before {@link #connect}. The will is retained. */
  public final void setWill(String topic, byte[] payload) {
    options.setWill(prefix + topic, payload, 1, true);
  }

  /**
   * Call it before {@link #connect}. It saves about 0.3 s there, and leaves idle threads behind.
   */
  public final void setQuickStart() {
    threads = new PahoThreads();
  }

  /**
   * Opens the socket, and starts to log in.
   *
   * @throws TendonException with the cause and the cure
   */
  public final CompletableFuture<?> connect(Duration patience) {
    socket.open(patience);
    try {
      client =
          new MqttAsyncClient(
              BrokerSocket.PAHO_URI,
              clientId,
              new MemoryPersistence(),
              threads == null ? new TimerPingSender() : new ScheduledExecutorPingSender(threads),
              threads);
    } catch (MqttException e) {
      throw new IllegalStateException(e);
    }
    client.setCallback(new LossListener());
    return send((paho, done) -> paho.connect(options, null, done))
        .whenComplete((token, failure) -> loggedIn = failure == null);
  }

  /** Subscribes at QoS 0, and returns whether the broker allows every filter. */
  public final boolean subscribe(Duration patience, String... filters) {
    int[] levels = new int[filters.length];
    IMqttToken answer =
        await(
            send((paho, done) -> paho.subscribe(prefixed(filters), levels, null, done)), patience);
    return Arrays.stream(answer.getGrantedQos()).noneMatch(qos -> qos == SUBSCRIPTION_REFUSED);
  }

  public final CompletableFuture<?> unsubscribe(String... filters) {
    return send((paho, done) -> paho.unsubscribe(prefixed(filters), null, done));
  }

  /**
   * Done once it is written at QoS 0, or acknowledged at QoS 1. A topic that MQTT cannot carry is
   * left out.
   */
  public final CompletableFuture<?> publish(
      String topic, byte[] payload, int qos, boolean retained) {
    if (topic.length() > LONGEST_TOPIC || !sanitize(topic).equals(topic)) {
      return CompletableFuture.completedFuture(null);
    }
    return send((paho, done) -> paho.publish(prefix + topic, payload, qos, retained, null, done));
  }

  /** Completes when the connection ends. */
  public final CompletableFuture<Void> lost() {
    return lost;
  }

  /**
   * Waits for a step, for as long as the broker is never silent for {@code patience}.
   *
   * @throws TendonException with the cause and the cure
   */
  public final <T> T await(CompletableFuture<T> step, Duration patience) {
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

  /** Says goodbye, so that the broker drops the will. */
  public final void disconnect(Duration patience) {
    MqttAsyncClient paho = client;
    try {
      if (paho != null) {
        paho.disconnect(0).waitForCompletion(patience.toMillis());
      }
    } catch (MqttException e) {
      // The connection has gone already, or is slow to go and will be cut.
    }
  }

  /** Cuts the connection, from any thread, without waiting for Paho's threads to end. */
  public final void abort() {
    socket.close();
    lost.complete(null);
  }

  @Override
  public final void close() {
    abort();
    MqttAsyncClient paho = client;
    try {
      // A client that is still starting ends by itself when it finds the socket closed.
      if (paho != null && loggedIn) {
        paho.disconnectForcibly(0, 1, false);
      }
    } catch (MqttException e) {
      // It had ended already.
    }
  }

  /** The topic with a question mark for each character that Paho cannot carry. */
  static String sanitize(String topic) {
    char[] chars = topic.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (Character.isISOControl(chars[i])
          || Character.isSurrogate(chars[i])
          || chars[i] >= 0xFDD0) {
        chars[i] = '?';
      }
    }
    return new String(chars);
  }

  private String[] prefixed(String[] filters) {
    return Stream.of(filters).map(prefix::concat).toArray(String[]::new);
  }

  private CompletableFuture<IMqttToken> send(PahoCall call) {
    PahoFuture outcome = new PahoFuture();
    try {
      call.start(Objects.requireNonNull(client, "connect comes first"), outcome);
    } catch (MqttException e) {
      outcome.completeExceptionally(e);
    }
    return outcome;
  }

  private interface PahoCall {
    void start(MqttAsyncClient paho, IMqttActionListener done) throws MqttException;
  }

  private static final class PahoFuture extends CompletableFuture<IMqttToken>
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

  private final class LossListener implements MqttCallback {
    @Override
    public void connectionLost(Throwable cause) {
      lost.complete(null);
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {}

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }
}
