package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.LastStop;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.safety.StopCause;
import dev.tendon.devices.internal.time.Clock;
import dev.tendon.text.Names;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * An ID at which a servo was found, whether or not its model is known. The bus thread writes it;
 * any thread reads.
 */
public final class Device {
  /** What is counted for each servo. */
  public enum Counter {
    REPLIES,
    TIMEOUTS,
    CORRUPT_REPLIES,
    SERVO_ERRORS,
    OUTAGES,
    RESTARTS
  }

  // A suspect is asked alone, so that it cannot silence those after it in a group read.

  private static final int MISSES_TO_SUSPECT = 2;

  private final Events events;
  private final Clock clock;
  private final AtomicLongArray counts = new AtomicLongArray(Counter.values().length);
  private volatile Identity identity;
  private volatile JointSettings joint;
  private volatile @Nullable Model model;
  private volatile @Nullable Actuator actuator;
  private volatile @Nullable String absence = "it has not been read yet";

  private volatile @Nullable LastStop lastStop;
  private volatile int misses;
  private long firstMissAt;
  private long nextTryAt;

  Device(Identity identity, JointSettings joint, Events events, Clock clock) {
    this.identity = identity;
    this.joint = joint;
    this.events = events;
    this.clock = clock;
    nextTryAt = clock.nanos();
  }

  public int id() {
    return identity.id();
  }

  public String name() {
    return joint.name();
  }

  public Identity identity() {
    return identity;
  }

  public JointSettings joint() {
    return joint;
  }

  public @Nullable Model model() {
    return model;
  }

  /** It outlives its model, so that the servo can still be stopped while the descriptor is away. */
  public @Nullable Actuator actuator() {
    return actuator;
  }

  /** Its actuator while the cycle reads it; else null. */
  public @Nullable Actuator polledActuator() {
    Actuator known = actuator;
    return online() && model != null && known != null && known.readable() ? known : null;
  }

  public boolean online() {
    return absence == null;
  }

  public void requireOnline() {
    String why = absence;
    if (why != null) {
      throw new TendonException(
          ErrorCode.OFFLINE,
          name() + " is offline: " + why + "; send this again once it is online");
    }
  }

  /** The actuator of a servo that is online and described, or the reason why there is none. */
  public Actuator requireActuator() {
    requireOnline();
    Actuator known = actuator;
    if (model == null || known == null) {
      throw new TendonException(
          ErrorCode.UNKNOWN_MODEL,
          "no descriptor fits "
              + name()
              + " (model number "
              + identity.modelNumber()
              + ", firmware "
              + identity.firmware()
              + "); put one in deploy/");
    }
    return known;
  }

  /** Another servo has taken this ID, so nothing known about the old one holds. */
  public void replaceWith(Identity other) {
    model = null;
    actuator = null;
    identity = other;
  }

  public void describe(@Nullable Model described) {
    Actuator old = actuator;
    if (described != null && (old == null || !old.model().equals(described))) {
      actuator = new Actuator(this, described, old);
    }
    model = described;
  }

  void join(JointSettings changed) {
    joint = changed;
    Actuator known = actuator;
    if (known != null) {
      known.join(changed);
    }
  }

  void setAbsence(@Nullable String reason) {
    absence = reason;
  }

  /** Counts how one of its exchanges went. */
  public void note(Outcome outcome, long now) {
    if (outcome.answered()) {
      count(outcome == Outcome.OK ? Counter.REPLIES : Counter.SERVO_ERRORS);
      if (misses != 0) {
        misses = 0;
      }
    } else {
      count(outcome == Outcome.TIMEOUT ? Counter.TIMEOUTS : Counter.CORRUPT_REPLIES);
      int before = misses;
      firstMissAt = before == 0 ? now : firstMissAt;
      misses = before + 1;
    }
  }

  public int misses() {
    return misses;
  }

  public boolean suspect() {
    return misses >= MISSES_TO_SUSPECT;
  }

  /** Counted from its first miss, so that a pause of the node is not held against it. */
  public long silentFor(long now) {
    return misses == 0 ? 0 : now - firstMissAt;
  }

  public boolean dueForTry(long now) {
    return now - nextTryAt >= 0;
  }

  public void tryAgainAt(long nanos) {
    nextTryAt = nanos;
  }

  public void count(Counter counter) {
    counts.incrementAndGet(counter.ordinal());
  }

  public Map<String, Long> counters() {
    Map<String, Long> totals = new LinkedHashMap<>();
    for (Counter counter : Counter.values()) {
      totals.put(Names.key(counter.name()), counts.get(counter.ordinal()));
    }
    return totals;
  }

  public @Nullable LastStop lastStop() {
    return lastStop;
  }

  void recordStop(StopCause cause, String why) {
    lastStop = new LastStop(cause.key(), why, clock.epochMillis());
    String type = cause.eventType();
    if (type != null) {
      tell(type, "is being stopped: " + why);
    }
  }

  /** Publishes an event whose message starts with the servo's name. */
  public void tell(String type, String news) {
    events.publish(new Event(type, name(), name() + " " + news, clock.epochMillis()));
  }
}
