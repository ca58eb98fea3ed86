package dev.tendon.mqtt.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.async.Futures;
import dev.tendon.mqttclient.ReceivedMessage;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * One stay on one broker. Commands and requests come in on one connection. A second carries what
 * the node publishes, and brings in {@code heartbeat}. Losing either, or the {@link StopChannel}'s,
 * ends the session; the stop channel goes on listening.
 */
final class BridgeSession implements AutoCloseable {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final int KEEP_ALIVE_S = 3;
  // Time for a cancelled motion to brake and a recording to be saved.
  private static final long LAST_ANSWERS_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final Duration FAREWELL = Duration.ofMillis(500);
  private static final String[] SIGNS_OF_LIFE = {NodeName.STATUS, "bus/+/state"};
  private static final String[] INPUTS = {
    "servo/+/set/#",
    "controller/+/set/#",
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
  private final ResponseQueues responses;
  private final StopChannel stops;
  private final Supplier<Optional<Settings>> wanted;
  private final InboundRouter router;
  private final StatePublisher states;
  private final EventFeed events;
  private final BridgeConnection in;
  private final BridgeConnection out;
  private final BridgeConnection stop;
  private final Thread thread = Thread.currentThread();
  private volatile boolean listening;
  private volatile boolean serving;

  /** {@code wanted} gives the settings in force, or nothing once the session is to end. */
  BridgeSession(
      String url,
      ConnectionSettings target,
      BridgeServices services,
      NodeName name,
      RetainedTopics retained,
      ResponseQueues responses,
      StopChannel stops,
      Supplier<Optional<Settings>> wanted) {
    this.target = target;
    this.name = name;
    this.retained = retained;
    this.responses = responses;
    this.stops = stops;
    this.wanted = wanted;
    router = new InboundRouter(services, responses, stops.handler());
    states = new StatePublisher(services);
    events = new EventFeed(services, target.node(), responses.ordinary());
    in = new BridgeConnection(url, target, "in", this::arrived);
    out = new BridgeConnection(url, target, "out", this::heartbeatArrived);
    out.setKeepAlive(KEEP_ALIVE_S);
    out.setWill(NodeName.STATUS, name.offline());
    if (!name.isHeld()) {
      stops.hangUp();
    }
    stop = stops.connectionTo(url);
  }

  /**
   * Returns true once the node is online, and false if it has to try again.
   *
   * @throws TendonException if the broker cannot be used
   */
  boolean open(Duration patience) {
    if (!logIn(patience)) {
      return false;
    }
    name.claim();
    if (!stops.uses(stop)) {
      stops.moveTo(stop, patience);
    }
    retained.startAfresh();
    stops.publishSafetyAgain();
    out.await(out.probe(), patience);
    in.await(in.probe(), patience);
    listening = true;
    router.open();
    for (BridgeConnection connection : List.of(in, out)) {
      var unused = connection.lost().thenRun(this::giveUp);
    }
    out.listen(patience, InboundRouter.HEARTBEAT);
    stops.handler().commandsSubscribeAnew();
    // Artemis keeps order only within one subscription.
    in.listen(patience, target.embedded() ? new String[] {"#"} : INPUTS);
    // The first round trip lets the retained messages through, however long they take.
    for (int i = 0; i < 2; i++) {
      in.await(in.probe(), patience);
    }
    out.await(out.probe(), patience);
    wanted.get().ifPresent(settings -> retained.refresh(settings, out));
    stop.await(stops.publishSafety(), patience);
    out.await(out.publish(NodeName.STATUS, name.online(), 1, true), patience);
    serving = true;
    return true;
  }

  /** Returns false if the name is not to be had. */
  private boolean logIn(Duration patience) {
    name.startListening();
    var loginIn = in.connect(patience);
    // A node that may have to stand by must leave no will, which would declare the other offline.
    boolean confident = name.isHeld() || (target.embedded() && !name.standsBy());
    if (!confident) {
      in.await(loginIn, patience);
      if (!waitForName(patience)) {
        return false;
      }
    }
    var loginOut = out.connect(patience);
    if (!stops.uses(stop)) {
      stop.await(stop.connect(patience), patience);
    }
    in.await(loginIn, patience);
    out.await(loginOut, patience);
    return !confident || name.isHeld() || waitForName(patience);
  }

  private boolean waitForName(Duration patience) {
    in.listen(patience, SIGNS_OF_LIFE);
    in.await(in.probe(), patience);
    boolean stoodBy = name.standsBy();
    while (!name.isFree()) {
      if (wanted.get().isEmpty() || name.standsBy() != stoodBy) {
        out.disconnect(BridgeConnection.GOODBYE);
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
      Optional<String> loss = loss();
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
      flush(() -> tick(settings));
      long nextReading = states.publish(settings.publishRateHz(), out);
      long now = System.nanoTime();
      LockSupport.parkNanos(Math.min(nextTick - now, nextReading - now));
    }
  }

  private void tick(Settings settings) {
    probe();
    boolean overwritten = name.wasOverwritten();
    if (overwritten) {
      retained.sendAllAgain();
      stops.publishSafetyAgain();
    }
    events.collect();
    retained.refresh(settings, out);
    if (overwritten && name.isHeld()) {
      var unused = out.publish(NodeName.STATUS, name.online(), 1, true);
    }
  }

  private void probe() {
    StopHandler handler = stops.handler();
    long count = handler.stops();
    in.probeIfDue()
        .ifPresent(
            probe -> {
              var unused =
                  probe.thenRun(() -> handler.commandsDeliveredUpTo(in.confirmedAt(), count));
            });
    out.probeIfDue();
  }

  private void flush(Runnable refreshRetained) {
    for (PublishQueue queue : responses.all()) {
      queue.flush(
          out,
          () -> {
            refreshRetained.run();
            return stops.publishSafety();
          });
    }
  }

  private Optional<String> loss() {
    return in.loss().or(out::loss).or(stop::loss);
  }

  private void leave() {
    responses.ordinary().expect(router.close("the MQTT bridge is leaving its broker"));
    if (!name.isHeld()) {
      // The name's topics are another node's now.
      stops.hangUp();
    } else if (!sayFarewell()) {
      // Hanging up without a goodbye makes the broker publish the will, which says the same.
      return;
    }
    out.disconnect(BridgeConnection.GOODBYE);
    in.disconnect(BridgeConnection.GOODBYE);
  }

  /** Waits a bounded time for the last answers. Returns whether the broker has the status. */
  private boolean sayFarewell() {
    long deadline = System.nanoTime() + LAST_ANSWERS_NANOS;
    do {
      probe();
      events.collect();
      flush(() -> {});
      LockSupport.parkNanos(TICK_NANOS / 10);
    } while (!(stops.isIdle() && responses.all().stream().allMatch(PublishQueue::isIdle))
        && loss().isEmpty()
        && System.nanoTime() - deadline < 0);
    events.collect();
    flush(() -> {});
    try {
      Futures.await(out.publish(NodeName.STATUS, name.offline(), 1, true), FAREWELL);
      return true;
    } catch (TendonException e) {
      return false;
    }
  }

  private void arrived(ReceivedMessage message) {
    name.notice(message);
    if (listening && !name.standsBy()) {
      retained.notice(message);
      router.accept(message, in.confirmedAt());
    }
  }

  private void heartbeatArrived(ReceivedMessage message) {
    router.heartbeat(message, out.confirmedAt());
  }

  private void giveUp() {
    var unused = router.close("the MQTT broker was lost");
    LockSupport.unpark(thread);
  }

  /** Ends an attempt to connect, from any thread. */
  void abortUnlessServing() {
    if (!serving) {
      List.of(in, out, stop).forEach(BridgeConnection::abort);
    }
  }

  @Override
  public void close() {
    giveUp();
    in.close();
    out.close();
    if (!stops.uses(stop)) {
      stop.close();
    }
    responses.all().forEach(PublishQueue::recall);
  }
}
