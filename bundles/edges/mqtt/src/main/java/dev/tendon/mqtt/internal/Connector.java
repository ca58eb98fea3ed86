package dev.tendon.mqtt.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The bridge's main thread: it tries the brokers in turn, and runs a session on the one that
 * answers.
 */
final class Connector implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Connector.class);
  private static final Duration FIRST_PATIENCE = Duration.ofMillis(1500);
  private static final Duration MOST_PATIENCE = Duration.ofSeconds(10);
  private static final long EMBEDDED_START_NANOS = TimeUnit.SECONDS.toNanos(20);

  private final BridgeServices services;
  private final String version;
  private final Consumer<Boolean> online;
  private final Thread thread = new Thread(this::run, "tendon-mqtt");

  private final Map<String, String> complaints = new HashMap<>();
  private volatile boolean closed;
  private volatile @Nullable BridgeSession session;
  private @Nullable Settings settings;

  Connector(BridgeServices services, String version, Consumer<Boolean> online) {
    this.services = services;
    this.version = version;
    this.online = online;
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Stops the wheels, cancels the requests under way, waits briefly for their answers, and says
   * goodbye.
   */
  @Override
  public void close() {
    closed = true;
    BridgeSession current = session;
    if (current != null) {
      current.abortUnlessServing();
    }
    LockSupport.unpark(thread);
    try {
      thread.join(5000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    while (!closed) {
      Settings first = settings();
      if (first == null) {
        pause(20);
      } else {
        ConnectionSettings target = ConnectionSettings.of(first);
        try (StopChannel stops = new StopChannel(target, services)) {
          follow(target, stops);
        }
      }
    }
  }

  private void follow(ConnectionSettings target, StopChannel stops) {
    Supplier<Optional<Settings>> wanted =
        () ->
            Optional.ofNullable(settings())
                .filter(now -> !closed && ConnectionSettings.of(now).equals(target));
    NodeName name = new NodeName(target.node(), version, services);
    RetainedTopics retained = new RetainedTopics(services);
    ResponseQueues responses = new ResponseQueues(() -> LockSupport.unpark(thread));
    List<String> urls = target.broker().urls();
    Duration patience = urls.size() == 1 ? MOST_PATIENCE : FIRST_PATIENCE;
    long quietUntil = System.nanoTime() + (target.embedded() ? EMBEDDED_START_NANOS : 0);
    for (int turn = 0, failures = 0; wanted.get().isPresent(); turn = (turn + 1) % urls.size()) {
      String url = urls.get(turn);
      try (BridgeSession attempt =
          new BridgeSession(url, target, services, name, retained, responses, stops, wanted)) {
        session = attempt;
        if (!closed && attempt.open(patience)) {
          failures = 0;
          patience = urls.size() == 1 ? MOST_PATIENCE : FIRST_PATIENCE;
          serve(attempt, url, target);
        }
        continue;
      } catch (TendonException e) {
        if (!closed && System.nanoTime() - quietUntil >= 0) {
          complain(url, e.getMessage(), null);
        }
      } catch (RuntimeException e) {
        complain(url, "the MQTT bridge failed: " + e, e);
      }
      if (++failures % urls.size() == 0) {
        // A slow network needs longer than a quick failover can allow at first.
        patience = Collections.min(List.of(patience.plusMillis(250), MOST_PATIENCE));
        pause(target.embedded() && failures < 400 ? 50 : Math.min(100L * failures, 1000));
      }
    }
  }

  private void serve(BridgeSession open, String url, ConnectionSettings target) {
    if (!target.embedded() || !complaints.isEmpty()) {
      LOG.info("Online as {} on the broker {}", target.prefix(), url);
    }
    complaints.clear();
    online.accept(true);
    try {
      open.serve()
          .ifPresent(cause -> LOG.warn("Lost the broker {} ({}); wheels are stopped", url, cause));
    } finally {
      online.accept(false);
    }
    pause(20);
  }

  private void complain(String url, String cause, @Nullable Throwable bug) {
    // A cause may quote the network's own words, which differ from one attempt to the next.
    String kind = cause.replaceFirst("\\(.*\\)", "");
    if (!kind.equals(complaints.put(url, kind))) {
      LOG.warn("{}. Tendon keeps trying", cause, bug);
    }
  }

  /** The last settings stay in force while their bundle is swapped. */
  private @Nullable Settings settings() {
    Settings now = services.settings;
    if (now != null) {
      settings = now;
    }
    return settings;
  }

  private void pause(long millis) {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (!closed && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }
}
