package dev.tendon.devices.internal.servo;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The caps that were asked for, raw. They are kept here because servos forget them: at a restart,
 * at a mode change, and where one register has two meanings.
 */
public final class Caps {
  public static final long UNSET = -1;

  private final AtomicLongArray values = new AtomicLongArray(Cap.ALL.size());

  public Caps() {
    forget();
  }

  public long get(Cap cap) {
    return values.get(cap.ordinal());
  }

  public boolean has(Cap cap) {
    return get(cap) != UNSET;
  }

  public void set(Cap cap, long value) {
    values.lazySet(cap.ordinal(), value);
  }

  public void forget() {
    for (int i = 0; i < values.length(); i++) {
      values.lazySet(i, UNSET);
    }
  }
}
