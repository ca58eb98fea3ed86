package dev.tendon.web.internal.monitor;

import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.text.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Taps a bus while pages keep asking for its packets, and lets go when they stop. */
public final class Monitor implements AutoCloseable {
  private static final long LEASE_MS = 2000;

  private final ScheduledExecutorService reaper =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "tendon-web-monitor"));
  private final Map<String, Capture> captures = new HashMap<>();
  private final Map<String, Future<?>> leases = new HashMap<>();

  /** The latest packets of {@code bus}; reads and pings only with {@code routine}. */
  public synchronized Object packets(Robot robot, Map<String, Object> query) {
    Bus bus = robot.bus(Values.text(query.get("bus"), "bus"));
    boolean routine = Values.flag(query.getOrDefault("routine", true), "routine");
    String name = bus.name();
    Future<?> earlier =
        leases.put(name, reaper.schedule(() -> release(name), LEASE_MS, TimeUnit.MILLISECONDS));
    if (earlier != null) {
      earlier.cancel(false);
    }
    if (captures.containsKey(name) && !captures.get(name).isOf(bus)) {
      release(name);
    }
    return captures
        .computeIfAbsent(name, unused -> new Capture(bus))
        .latest(robot.servos(), routine);
  }

  @Override
  public synchronized void close() {
    reaper.shutdownNow();
    List.copyOf(captures.keySet()).forEach(this::release);
  }

  private synchronized void release(String bus) {
    Capture capture = captures.remove(bus);
    if (capture != null) {
      capture.close();
    }
  }
}
