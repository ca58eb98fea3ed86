package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;
import java.util.BitSet;

/** What the commands of one cycle ask of one servo, the newest value of each register winning. */
public final class StagedValues {
  private final long[] values = new long[RegisterMap.ROLES.size()];
  private final BitSet roles = new BitSet(RegisterMap.ROLES.size());
  private final BitSet caps = new BitSet(Cap.ALL.size());
  private boolean goalExpected;
  private boolean goalTaken;
  private long takenGoal;

  /**
   * Offers a value, newest first: a role keeps the first that it is offered.
   *
   * @return false if the role already has a different one
   */
  public boolean offer(Role role, long value) {
    if (has(role)) {
      return get(role) == value;
    }
    roles.set(role.ordinal());
    values[role.ordinal()] = value;
    return true;
  }

  public boolean has(Role role) {
    return roles.get(role.ordinal());
  }

  public long get(Role role) {
    return values[role.ordinal()];
  }

  /** Notes that a cap has been given. Its value is in {@link Caps}. */
  public void add(Cap cap) {
    caps.set(cap.ordinal());
  }

  public boolean has(Cap cap) {
    return caps.get(cap.ordinal());
  }

  /** Notes that a goal will follow the other values. */
  public void expectGoal() {
    goalExpected = true;
  }

  public boolean goalExpected() {
    return goalExpected;
  }

  /** Whether the goal is in its transfer already. */
  public boolean goalTaken() {
    return goalTaken;
  }

  public void takeGoal(long goal) {
    goalTaken = true;
    takenGoal = goal;
  }

  public long takenGoal() {
    return takenGoal;
  }

  public boolean isEmpty() {
    return roles.isEmpty() && caps.isEmpty() && !goalExpected;
  }

  public void clear() {
    roles.clear();
    caps.clear();
    goalExpected = false;
    goalTaken = false;
  }
}
