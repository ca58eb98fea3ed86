package dev.tendon.mqtt.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.async.Futures;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One stay on one broker, over two connections. Commands and requests come in on the first. The
 * second carries what the node publishes, and brings in {@code stop} and {@code heartbeat}, which
 * so pass any flood. Losing either ends the session.
 */
final class BridgeSession implements AutoCloseable {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final Duration FAREWELL = Duration.ofMillis(500);
  private static final String[] SIGNS_OF_LIFE = {NodeName.STATUS, "bus/+/state"};
  private static final String[] INPUTS = {
    "servo/+/set/#",
    "set",
    "request/#",
    NodeName.STATUS,
    "servo/+/availability",
    "servo/+/health",
    "bus/+/state"
  };

  private final ConnectionSettings target;
  private final NodeName name;
  private final RetainedTopics retained;
  private final PublishQueue outbox;
  private final Supplier<Optional<Settings>> wanted;
  private final InboundRouter inputs;
  private final StatePublisher readings;
  private final EventFeed events;
  private final BridgeConnection in;
  private final BridgeConnection out;
  private volatile boolean listening;
  private volatile boolean serving;

  /** {@code wanted} gives the settings in force, or nothing once the session is to end. */
  BridgeSession(
      String url,
      ConnectionSettings target,
      BridgeServices services,
      NodeName name,
      RetainedTopics retained,
      PublishQueue outbox,
      Supplier<Optional<Settings>> wanted) {
    this.target = target;
    this.name = name;
    this.retained = retained;
    this.outbox = outbox;
    this.wanted = wanted;
    inputs = new InboundRouter(services, outbox);
    readings = new StatePublisher(services);
    events = new EventFeed(services, target.node(), outbox);
    // New each time, so that the broker never hands one node's connection to another.
    String id = "tendon-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), 12);
    in = new BridgeConnection(url, target, id + "-in", this::arrived);
    out = new BridgeConnection(url, target, id + "-out", inputs::urgent);
  }

  /**
   * Returns true once the node is online, and false if it has to try again.
   *
   * @throws TendonException if the broker cannot be used
   */
  boolean open(Duration patience) {
    name.startListening();
    var loginIn = in.connect(patience, null);
    // A node that may have to stand by must leave no will, which would declare the other one
    // offline.
    boolean confident = name.isHeld() || (target.embedded() && !name.standsBy());
    var loginOut = confident ? out.connect(patience, name.offline()) : null;
    in.await(loginIn, patience);
    if (loginOut != null) {
      out.await(loginOut, patience);
    }
    if (!name.isHeld() && !waitForName(patience)) {
      return false;
    }
    if (loginOut == null) {
      out.await(out.connect(patience, name.offline()), patience);
    }
    name.claim();
    retained.startAfresh();
    out.await(out.probe(), patience);
    in.await(in.probe(), patience);
    listening = true;
    inputs.open();
    Stream.of(in, out)
        .forEach(
            connection -> {
              var unused = connection.lost().thenRun(this::giveUp);
            });
    // On a clean session QoS 1 would save nothing, and a NATS cluster that has lost a member takes
    // many seconds to grant it.
    out.subscribe(patience, InboundRouter.STOP, InboundRouter.HEARTBEAT);
    // QoS 0 keeps a flood in order and in the socket: at QoS 1 a broker queues it and drops the
    // newest.
    // Artemis keeps order only within one subscription.
    in.subscribe(patience, target.embedded() ? new String[] {"#"} : INPUTS);
    // The first round trip lets the retained messages through, however long they take.
    for (int i = 0; i < 2; i++) {
      in.await(in.probe(), patience);
    }
    out.await(out.probe(), patience);
    wanted.get().ifPresent(settings -> retained.refresh(settings, out));
    out.await(out.publish(NodeName.STATUS, name.online(), 1, true), patience);
    serving = true;
    return true;
  }

  private boolean waitForName(Duration patience) {
    in.subscribe(patience, SIGNS_OF_LIFE);
    in.await(in.probe(), patience);
    boolean stoodBy = name.standsBy();
    while (!name.isFree()) {
      if (wanted.get().isEmpty() || name.standsBy() != stoodBy) {
        out.disconnect();
        return false;
      }
      in.await(in.probe(), patience);
      LockSupport.parkNanos(2 * TICK_NANOS);
    }
    in.await(in.unsubscribe(SIGNS_OF_LIFE), patience);
    return true;
  }

  /** Runs until the session ends, and returns the cause if the broker was lost. */
  Optional<String> serve() {
    long nextTick = System.nanoTime();
    while (true) {
      Settings settings = wanted.get().orElse(null);
      Optional<String> loss = Stream.of(in, out).flatMap(BridgeSession::loss).findFirst();
      if (loss.isPresent()) {
        giveUp();
        return loss.filter(cause -> settings != null);
      }
      if (settings == null || name.standsBy()) {
        leave();
        return Optional.empty();
      }
      if (System.nanoTime() - nextTick >= 0) {
        nextTick = System.nanoTime() + TICK_NANOS;
        tick(settings);
      }
      outbox.flush(out, () -> tick(settings));
      long nextReading = readings.publish(settings.publishRateHz(), out);
      long now = System.nanoTime();
      LockSupport.parkNanos(Math.min(nextTick - now, nextReading - now));
    }
  }

  private void tick(Settings settings) {
    in.probeIfDue();
    out.probeIfDue();
    boolean overwritten = name.wasOverwritten();
    if (overwritten) {
      retained.sendAllAgain();
    }
    events.collect();
    retained.refresh(settings, out);
    if (overwritten && name.isHeld()) {
      var unused = out.publish(NodeName.STATUS, name.online(), 1, true);
    }
  }

  private static Stream<String> loss(BridgeConnection connection) {
    if (connection.lost().isDone()) {
      return Stream.of(connection.lost().join());
    }
    return connection.lagNanos() > BridgeConnection.STALL_NANOS
        ? Stream.of("it went silent")
        : Stream.empty();
  }

  private void leave() {

    CompletableFuture<?> stopped = inputs.close("the MQTT bridge is leaving its broker");
    try {
      if (name.isHeld()) {
        events.collect();
        outbox.flush(out, () -> {});
        Futures.await(out.publish(NodeName.STATUS, name.offline(), 1, true), FAREWELL);
      }
      out.disconnect();
      in.disconnect();
    } catch (TendonException e) {
      // Hanging up makes the broker publish the will, which says the same.
    }

    try {
      Futures.await(stopped, FAREWELL);
    } catch (TendonException e) {
      // The bus repeats the stop until it is read back.
    }
  }

  private void arrived(InboundMessage message) {
    name.notice(message);
    if (listening && !name.standsBy()) {
      retained.notice(message);
      inputs.ordinary(message);
    }
  }

  private void giveUp() {
    var unused = inputs.close("the MQTT broker was lost");
    outbox.wake();
  }

  /** Ends an attempt to connect, from any thread. */
  void abortUnlessServing() {
    if (!serving) {
      in.abort();
      out.abort();
    }
  }

  @Override
  public void close() {
    giveUp();
    in.close();
    out.close();
    outbox.recall();
  }
}
