package dev.tendon.devices.internal.servo;

import java.util.EnumSet;
import java.util.Set;

/** Which of a servo's troubles have been reported, so that each is reported once. */
public final class Alarms {
  /** A trouble that comes and goes. */
  public enum Kind {
    HEAT,
    WATCHDOG,
    ALERT,
    SILENCE,
    NOT_READY
  }

  private final Set<Kind> raised = EnumSet.noneOf(Kind.class);
  private long faults;
  private int secondaryId = -1;

  /** Records whether a trouble is present, and returns true if it has just begun. */
  public boolean begins(Kind kind, boolean present) {
    if (present) {
      return raised.add(kind);
    }
    raised.remove(kind);
    return false;
  }

  public boolean isRaised(Kind kind) {
    return raised.contains(kind);
  }

  /** Records the hardware error status, and returns the bits that are new. */
  public long newFaults(long status) {
    long fresh = status & ~faults;
    faults = status;
    return fresh;
  }

  /** Whether a hardware error status has bits that have not been reported. */
  public boolean hasNewFaults(long status) {
    return (status & ~faults) != 0;
  }

  /** Records the secondary ID, and returns true if it has changed. */
  public boolean secondaryIdChanged(int id) {
    boolean changed = id != secondaryId;
    secondaryId = id;
    return changed;
  }
}
