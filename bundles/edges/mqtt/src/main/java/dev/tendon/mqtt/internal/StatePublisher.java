package dev.tendon.mqtt.internal;

import dev.tendon.api.control.Controllers;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Frame;
import dev.tendon.api.robot.Robot;
import dev.tendon.formats.json.Json;
import dev.tendon.payloads.Payloads;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Publishes frames, states and plugins' topics. While the last ones are not written, newer ones
 * replace them.
 */
final class StatePublisher {
  private static final long EVERY_CYCLE_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long FASTEST_STATES_NANOS = TimeUnit.MILLISECONDS.toNanos(4);
  private static final long CONGESTED_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long OLDEST_FRESH_MS = 1000;

  private final BridgeServices services;
  private final TopicPublisher topics;
  private Map<String, Position> positions = Map.of();
  private Map<String, Map<String, Object>> controllerStates = Map.of();
  private CompletableFuture<?> written = CompletableFuture.completedFuture(null);
  private long due = System.nanoTime();
  private long topicsAt = due - FASTEST_STATES_NANOS;

  StatePublisher(BridgeServices services) {
    this.services = services;
    topics = new TopicPublisher(services);
  }

  /** Returns when to call it again, by {@link System#nanoTime}. */
  long publish(double rateHz, BridgeConnection out) {
    long now = System.nanoTime();
    boolean everyCycle = Double.isInfinite(rateHz);
    long period = everyCycle ? EVERY_CYCLE_POLL_NANOS : (long) Math.min(1e9 / rateHz, 1e15);
    if (due - now > 0) {
      due = now + Math.min(due - now, period);
      return due;
    }
    due = now - due < period ? due + period : now + period;
    if (!written.isDone() || out.lagNanos() >= CONGESTED_NANOS) {
      return due;
    }
    Robot robot = services.robot;
    if (robot != null) {
      Map<String, Position> present = new HashMap<>();
      for (Bus bus : robot.buses()) {
        Position position = positions.getOrDefault(bus.name(), new Position());
        present.put(bus.name(), position);
        publish(bus, position, everyCycle, out);
      }
      positions = present;
    }
    if (!everyCycle || now - topicsAt >= FASTEST_STATES_NANOS) {
      topicsAt = now;
      topics.publish((topic, payload) -> written = out.publish(topic, payload, 0, false));
      publishControllers(out);
    }
    return due;
  }

  private void publishControllers(BridgeConnection out) {
    Controllers controllers = services.controllers;
    Map<String, Map<String, Object>> states = controllers == null ? Map.of() : controllers.states();
    states.forEach(
        (name, state) -> {
          if (!state.equals(controllerStates.get(name))) {
            written = out.publish("controller/" + name + "/state", Json.bytes(state), 0, false);
          }
        });
    controllerStates = states;
  }

  private void publish(Bus bus, Position position, boolean everyCycle, BridgeConnection out) {
    boolean following = everyCycle && position.seq >= 0;
    List<Frame> frames = following ? bus.framesAfter(position.seq) : List.of();
    if (frames.isEmpty()) {
      // A bus that was set up anew counts from the start again.
      frames =
          bus
              .latestFrame()
              .filter(frame -> following ? frame.seq() < position.seq : frame.seq() != position.seq)
              .filter(frame -> System.currentTimeMillis() - frame.timeMs() < OLDEST_FRESH_MS)
              .stream()
              .toList();
    }
    if (frames.isEmpty()) {
      return;
    }
    String topic = "bus/" + bus.name() + "/frame";
    for (Frame frame : frames) {
      written = out.publish(topic, Json.bytes(Payloads.frame(frame)), 0, false);
    }
    Frame newest = frames.get(frames.size() - 1);
    position.seq = newest.seq();
    long now = System.nanoTime();
    if (!everyCycle || now - position.statesAt >= FASTEST_STATES_NANOS) {
      position.statesAt = now;
      newest
          .servos()
          .forEach(
              (name, state) ->
                  written =
                      out.publish(
                          "servo/" + name + "/state", Json.bytes(Payloads.state(state)), 0, false));
    }
  }

  /** How far one bus has been published. */
  private static final class Position {
    long seq = -1;
    long statesAt = System.nanoTime() - FASTEST_STATES_NANOS;
  }
}
