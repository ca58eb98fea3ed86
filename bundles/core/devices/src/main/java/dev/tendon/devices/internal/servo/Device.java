package dev.tendon.devices.internal.servo;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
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

  // After this many misses in a row it is asked alone, so that it cannot silence those after it in
  // a group read.
  private static final int MISSES_TO_SUSPECT = 2;

  private final AtomicLongArray counts = new AtomicLongArray(Counter.values().length);
  private volatile Identity identity;
  private volatile JointSettings joint;
  private volatile @Nullable Model model;
  private volatile @Nullable Drive drive;
  private volatile @Nullable String absence = "it has not been read yet";
  private int misses;
  private long heardAt = System.nanoTime();
  private long nextTryAt = heardAt;

  Device(Identity identity, JointSettings joint) {
    this.identity = identity;
    this.joint = joint;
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
  public @Nullable Drive drive() {
    return drive;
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

  /** The drive of a servo that is online and described, or the reason why there is none. */
  public Drive requireDrive() {
    requireOnline();
    Drive known = drive;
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
    drive = null;
    identity = other;
  }

  public void describe(@Nullable Model described) {
    Drive old = drive;
    if (described != null && (old == null || !old.table().model().equals(described))) {
      drive = new Drive(this, described, old);
    }
    model = described;
  }

  void join(JointSettings changed) {
    joint = changed;
    Drive known = drive;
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
      misses = 0;
      heardAt = now;
    } else {
      count(outcome == Outcome.TIMEOUT ? Counter.TIMEOUTS : Counter.CORRUPT_REPLIES);
      misses++;
    }
  }

  public int misses() {
    return misses;
  }

  public boolean suspect() {
    return misses >= MISSES_TO_SUSPECT;
  }

  public long silentFor(long now) {
    return now - heardAt;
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
}
