package dev.tendon.mqtt.internal;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.formats.json.Json;
import dev.tendon.payloads.Payloads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stop's own connection and thread. It brings in {@code request/stop} alone, and carries only
 * the answers and {@code safety}, so no backlog of anything else can delay it or close it. It
 * outlives sessions, and even a silent one stays open until its successor listens: a broker that
 * wakes up still delivers the stops that were sent meanwhile.
 */
final class StopChannel implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StopChannel.class);
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final CompletableFuture<?> DONE = CompletableFuture.completedFuture(null);

  private final ConnectionSettings target;
  private final BridgeServices services;
  private final Thread thread = new Thread(this::run, "tendon-mqtt-stop");
  private final PublishQueue responses = new PublishQueue(() -> LockSupport.unpark(thread));
  private final StopHandler handler;
  private volatile boolean closed;

  // Guarded by this.
  private @Nullable BridgeConnection current;
  private List<String> unconfirmed = List.of();
  private @Nullable Object sentSafety;
  private CompletableFuture<?> safetyArrived = DONE;

  StopChannel(ConnectionSettings target, BridgeServices services) {
    this.target = target;
    this.services = services;
    handler = new StopHandler(services, responses);
    thread.setDaemon(true);
    thread.start();
  }

  StopHandler handler() {
    return handler;
  }

  /** The connection in use if it is sound and leads to {@code url}; else one to be connected. */
  synchronized BridgeConnection connectionTo(String url) {
    return current != null && current.url().equals(url) && current.loss().isEmpty()
        ? current
        : new BridgeConnection(url, target, "stp", message -> handler.stop(message, true));
  }

  synchronized boolean uses(BridgeConnection connection) {
    return connection.equals(current);
  }

  /** Listens on a connection that has logged in, and only then closes the one before it. */
  void moveTo(BridgeConnection next, Duration patience) {
    next.listen(patience, StopHandler.TOPIC);
    next.await(next.probe(), patience);
    replace(next);
  }

  /** Whether every stop has been answered, and the broker has the answers. */
  boolean isIdle() {
    return responses.isIdle();
  }

  /**
   * Brings {@code safety} up to date. Only this connection writes it, so that an older state cannot
   * arrive after a newer one.
   *
   * @return done once the broker has it
   */
  synchronized CompletableFuture<?> publishSafety() {
    Safety safety = services.safety;
    Robot robot = services.robot;
    if (robot != null) {
      unconfirmed = robot.unconfirmed();
    }
    Object payload = safety == null ? null : Payloads.safety(safety.state(), unconfirmed);
    if (current != null && payload != null && !payload.equals(sentSafety)) {
      sentSafety = payload;
      safetyArrived = current.publish("safety", Json.bytes(payload), 1, true);
    }
    return safetyArrived;
  }

  /** For a broker that may hold another node's {@code safety}, or none. */
  synchronized void publishSafetyAgain() {
    sentSafety = null;
  }

  /** Stops listening, until the next {@link #moveTo}. */
  void hangUp() {
    replace(null);
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    hangUp();
  }

  private void replace(@Nullable BridgeConnection next) {
    BridgeConnection old;
    synchronized (this) {
      old = current;
      current = next;
      sentSafety = null;
      safetyArrived = DONE;
      responses.recall();
    }
    if (old != null) {
      if (old.loss().isEmpty()) {
        old.disconnect(BridgeConnection.GOODBYE);
      }
      old.close();
    }
  }

  private void run() {
    while (!closed) {
      try {
        tick();
      } catch (RuntimeException e) {
        LOG.error("The stop connection could not be served", e);
      }
      LockSupport.parkNanos(TICK_NANOS);
    }
  }

  private synchronized void tick() {
    if (current != null) {
      current.probeIfDue();
      var unused = publishSafety();
      responses.flush(
          current,
          () -> {
            // The answers follow it on the same connection, so they need not wait for the broker.
            var unusedArrival = publishSafety();
            return DONE;
          });
    }
  }
}
