package dev.tendon.safety.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.Settings;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.async.EventOutbox;
import dev.tendon.async.Futures;
import dev.tendon.files.AtomicFiles;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ScheduledExecutorService;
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
 * Holds the stop latch, and the node's one count of stops. A stop is latched and counted in memory
 * first, then every {@link Stoppable} is told, and only then is the disk asked, on another thread.
 */
@Component(immediate = true, service = Safety.class)
public final class StopLatch implements Safety, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StopLatch.class);
  private static final String AWAITING = "no heartbeat yet; send request/heartbeat regularly";
  private static final Duration STOP_PATIENCE = Duration.ofSeconds(3);
  private static final Duration DISK_PATIENCE = Duration.ofMillis(500);
  // Short enough to follow a clock that a test moves by hand.
  private static final long LONGEST_SLEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final Map<String, String> handoverStore;
  private final LongSupplier nanoClock;
  private final LatchFile.Replacer replacer;
  private final Duration diskPatience;
  private final ScheduledExecutorService timer = Timers.create("tendon-stop-timer");
  private final Stoppables stoppables;
  private final Thread watch = Timers.daemon(this::watchHeartbeat, "tendon-heartbeat");

  private final EventOutbox events = new EventOutbox();

  private volatile State state = new State(true, false, "the node is starting");
  private volatile boolean closed;

  // Guarded by this.
  private @Nullable LatchSaver saver;
  private @Nullable String reason;
  private long stops;
  private int heartbeatMs;
  private OptionalLong lastBeat = OptionalLong.empty();

  /** For the container, which then calls {@link #setSettings} and {@link #start}. */
  @Activate
  public StopLatch(
      @Reference(service = ConcurrentMap.class, target = "(tendon.handover=true)")
          ConcurrentMap<String, String> handoverStore) {
    this(handoverStore, System::nanoTime, AtomicFiles::write, DISK_PATIENCE, STOP_PATIENCE);
  }

  StopLatch(
      Map<String, String> handoverStore,
      LongSupplier nanoClock,
      LatchFile.Replacer replacer,
      Duration diskPatience,
      Duration stopPatience) {
    this.handoverStore = handoverStore;
    this.nanoClock = nanoClock;
    this.replacer = replacer;
    this.diskPatience = diskPatience;
    stoppables = new Stoppables(timer, stopPatience);
  }

  /** A new period counts from the last beat, so saving the settings gains no time. */
  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  public synchronized void setSettings(Settings settings) {
    if (saver == null) {
      restore(new LatchFile(settings.home(), replacer));
    }
    heartbeatMs = settings.heartbeatMs();
    if (heartbeatMs == 0) {
      lastBeat = OptionalLong.empty();
    }
    refresh();
  }

  private synchronized void restore(LatchFile file) {
    file.reserve();
    String saved = file.load();
    LatchHandover last =
        LatchHandover.takeFrom(handoverStore)
            .orElse(new LatchHandover(saved, 0, OptionalLong.empty()));
    reason = last.reason();
    stops = last.stops();
    lastBeat = last.lastBeatNanos();
    saver = new LatchSaver(file, saved, timer, diskPatience, events::publish);
    save();
  }

  /** The last settings hold until the next arrive. */
  public void unsetSettings(Settings settings) {}

  @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
  void bindEvents(Events service) {
    events.attach(service);
  }

  void unbindEvents(Events service) {
    events.detach(service);
  }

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
    latch(why);
    return enforce(why);
  }

  @Override
  public void clearStop() {
    checkHeartbeat();
    clear();
  }

  @Override
  public boolean clearStopUnlessOvertaken(State asked) {
    checkHeartbeat();
    synchronized (this) {
      if (stops != asked.stops()) {
        return false;
      }
      clear();
      return true;
    }
  }

  @Override
  public CompletableFuture<Optional<String>> saveWarning() {
    return saver().warning();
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
    try {
      watch.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    handOver();
    saver().close();
  }

  /** The first reason is the one that is kept. */
  private synchronized void latch(String why) {
    stops++;
    boolean fresh = reason == null;
    if (fresh) {
      reason = why;
    }
    refresh();
    if (fresh) {
      publish("stopped", why + "; motion is refused until clear_stop");
    }
  }

  private synchronized void clear() {
    if (reason != null) {
      reason = null;
      refresh();
      publish("stop_cleared", "the stop was cleared");
    }
    save();
  }

  private CompletableFuture<Void> enforce(String why) {
    CompletableFuture<Void> confirmed = stoppables.stop(why);
    save();
    if (closed) {
      // The caller still held this service during its swap. The successor may have started already.
      handOver();
      return CompletableFuture.failedFuture(
          new TendonException(
              ErrorCode.BUSY, "dev.tendon.safety is being swapped; send stop again"));
    }
    return saveWarning().thenCompose(warning -> confirmed);
  }

  private synchronized void save() {
    saver().save(reason);
  }

  private synchronized LatchSaver saver() {
    return Objects.requireNonNull(saver);
  }

  private synchronized void handOver() {
    new LatchHandover(reason, stops, lastBeat).leaveIn(handoverStore);
  }

  private void watchHeartbeat() {
    while (!closed) {
      long nanos = checkHeartbeat();
      if (nanos == Long.MAX_VALUE) {
        LockSupport.park();
      } else {
        LockSupport.parkNanos(Math.min(nanos, LONGEST_SLEEP_NANOS));
      }
    }
  }

  /** Stops if a beat is overdue. Returns the nanoseconds until the next is, if one is expected. */
  private long checkHeartbeat() {
    String why;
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
      latch(why);
    }
    var unused =
        enforce(why)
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
    String refusal = reason == null && awaiting ? AWAITING : reason;
    state = new State(reason != null, awaiting, refusal, stops);
    LockSupport.unpark(watch);
  }

  private void publish(String type, String message) {
    events.publish(new Event(type, null, message));
  }
}
