package dev.tendon.devices.internal.servo;

import dev.tendon.api.model.Role;
import java.util.BitSet;

/** The values that one cycle will write to one servo: one for each role. */
public final class Staged {
  private final long[] values = new long[Table.ROLES.size()];
  private final BitSet roles = new BitSet(Table.ROLES.size());
  private boolean goalExpected;
  private boolean goalTaken;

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

  public void takeGoal() {
    goalTaken = true;
  }

  public boolean isEmpty() {
    return roles.isEmpty() && !goalExpected;
  }

  public void clear() {
    roles.clear();
    goalExpected = false;
    goalTaken = false;
  }
}
