package dev.tendon.safety.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.async.Futures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the stop. It is set in memory first, then every {@link Stoppable} is told, and only then is
 * the disk asked, on another thread.
 */
@Component(immediate = true, service = Safety.class)
public final class StopLatch implements Safety, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StopLatch.class);
  private static final State FREE = new State(false, false, null);
  private static final State AWAITING =
      new State(false, true, "no heartbeat yet; send request/heartbeat regularly");
  // Short enough to follow a clock that a test moves by hand.
  private static final long LONGEST_NAP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final LongSupplier nanoClock;
  private final Properties handoverStore;
  private final List<Stoppable> stoppables = new CopyOnWriteArrayList<>();
  private final Thread watch = daemon(this::watchHeartbeat, "tendon-heartbeat");
  private final ExecutorService saver =
      Executors.newSingleThreadExecutor(task -> daemon(task, "tendon-stop-saver"));

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  private volatile @Nullable Events events;

  private volatile State state = new State(true, false, "the node is starting");
  private volatile boolean closed;
  private volatile boolean saveFailed;

  // Guarded by this.
  private @Nullable Path home;
  private @Nullable String reason;
  private int heartbeatMs;
  private OptionalLong lastBeat = OptionalLong.empty();
  private @Nullable CompletableFuture<Void> waitingSave;
  private CompletableFuture<Void> latestSave = CompletableFuture.completedFuture(null);

  /** For the container, which then calls {@link #setSettings}. */
  public StopLatch() {
    nanoClock = System::nanoTime;
    handoverStore = System.getProperties();
  }

  /** A running latch, as after a start of the node. */
  public StopLatch(Settings settings, Events events) {
    this(settings, events, System::nanoTime, new Properties());
  }

  /** A running latch that takes over from the last one that was closed with the same store. */
  public StopLatch(
      Settings settings, Events events, LongSupplier nanoClock, Properties handoverStore) {
    this.nanoClock = nanoClock;
    this.handoverStore = handoverStore;
    this.events = events;
    setSettings(settings);
    start();
  }

  /** A new period counts from the last beat, so saving the settings gains no time. */
  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  public synchronized void setSettings(Settings settings) {
    if (home == null) {
      home = settings.home();
      LatchHandover handover = new LatchHandover(handoverStore, settings.home());
      lastBeat = handover.takeLastBeat();
      reason = handover.takeReason();
      if (reason == null) {
        reason = new LatchFile(settings.home()).load();
      } else {
        latestSave = save();
      }
    }
    heartbeatMs = settings.heartbeatMs();
    if (heartbeatMs == 0) {
      lastBeat = OptionalLong.empty();
    }
    refresh();
  }

  /** The last settings hold until the next arrive. */
  public void unsetSettings(Settings settings) {}

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  public void addStoppable(Stoppable stoppable) {
    stoppables.add(stoppable);
  }

  public void removeStoppable(Stoppable stoppable) {
    stoppables.remove(stoppable);
  }

  @Activate
  void start() {
    watch.start();
    if (state.stopped()) {
      publish("stopped", "still stopped: " + state.reason() + "; send clear_stop to allow motion");
    }
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public CompletableFuture<Void> stop(String why) {
    return enforce(why, latch(why));
  }

  @Override
  public void clearStop() {
    checkHeartbeat();
    synchronized (this) {
      if (reason != null) {
        reason = null;
        refresh();
        publish("stop_cleared", "the stop was cleared");
        latestSave = save();
      }
    }
  }

  @Override
  public void heartbeat() {
    // A late beat must not hide the miss from a watch that has not woken yet.
    checkHeartbeat();
    synchronized (this) {
      if (heartbeatMs > 0) {
        lastBeat = OptionalLong.of(nanoClock.getAsLong());
        refresh();
      }
    }
  }

  @Deactivate
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(watch);
    saver.shutdown();
    boolean saved = false;
    try {
      watch.join(1000);
      saved = saver.awaitTermination(5, TimeUnit.SECONDS) && !saveFailed;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      if (home != null) {
        new LatchHandover(handoverStore, home).leave(lastBeat, saved ? null : reason);
      }
    }
  }

  /** Whether this call set the latch. The first reason is the one that is kept. */
  private synchronized boolean latch(String why) {
    if (reason != null) {
      return false;
    }
    reason = why;
    refresh();
    publish("stopped", why + "; motion is refused until clear_stop");
    return true;
  }

  private CompletableFuture<Void> enforce(String why, boolean fresh) {
    List<CompletableFuture<Void>> parts = new ArrayList<>();
    for (Stoppable stoppable : stoppables) {
      try {
        parts.add(Objects.requireNonNull(stoppable.stop(why)));
      } catch (Throwable e) {
        LOG.error("{} failed to stop", stoppable.getClass().getName(), e);
        parts.add(CompletableFuture.failedFuture(e));
      }
    }
    synchronized (this) {
      if (fresh || saveFailed) {
        latestSave = save();
      }
      parts.add(latestSave);
    }
    return CompletableFuture.allOf(parts.toArray(CompletableFuture[]::new));
  }

  private void watchHeartbeat() {
    while (!closed) {
      long nanos = checkHeartbeat();
      if (nanos == Long.MAX_VALUE) {
        LockSupport.park();
      } else {
        LockSupport.parkNanos(Math.min(nanos, LONGEST_NAP_NANOS));
      }
    }
  }

  /** Stops if a beat is overdue. Returns the nanoseconds until the next is, if one is expected. */
  private long checkHeartbeat() {
    String why;
    boolean fresh;
    synchronized (this) {
      if (lastBeat.isEmpty()) {
        return Long.MAX_VALUE;
      }
      long silence = nanoClock.getAsLong() - lastBeat.getAsLong();
      long left = TimeUnit.MILLISECONDS.toNanos(heartbeatMs) - silence;
      if (left >= 0) {
        return left;
      }
      why = "no heartbeat for " + heartbeatMs + " ms";
      lastBeat = OptionalLong.empty();
      fresh = latch(why);
      refresh();
    }
    var unused =
        enforce(why, fresh)
            .whenComplete(
                (done, failure) -> {
                  if (failure != null) {
                    LOG.error("{}: {}", why, Futures.failure(failure).getMessage());
                  }
                });
    return 0;
  }

  private synchronized void refresh() {
    boolean awaiting = heartbeatMs > 0 && lastBeat.isEmpty();
    State next = awaiting ? AWAITING : FREE;
    state = reason == null ? next : new State(true, awaiting, reason);
    LockSupport.unpark(watch);
  }

  /** Saves coalesce, so a flood of stops and clears queues one write at most. */
  private synchronized CompletableFuture<Void> save() {
    if (waitingSave != null) {
      return waitingSave;
    }
    try {
      waitingSave = CompletableFuture.runAsync(this::writeFile, saver);
      return waitingSave;
    } catch (RejectedExecutionException e) {
      // A caller that still holds this service during its swap.
      writeFile();
      return CompletableFuture.completedFuture(null);
    }
  }

  private void writeFile() {
    LatchFile file;
    String saving;
    synchronized (this) {
      waitingSave = null;
      file = new LatchFile(Objects.requireNonNull(home));
      saving = reason;
    }
    try {
      file.save(saving);
      saveFailed = false;
    } catch (IOException e) {
      saveFailed = true;
      publish(
          "stop_not_saved",
          "a restart will not know the state of the stop (" + e + "); make data/ writable");
    }
  }

  private void publish(String type, String message) {
    Events hub = events;
    if (hub == null) {
      LOG.warn("{}: {}", type, message);
    } else {
      hub.publish(new Event(type, null, message));
    }
  }

  private static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
