package dev.tendon.devices.internal.soak;

import dev.tendon.devices.internal.safety.Owner;

/** A goal that a client has asked of one servo. */
final class Goal {
  final String register;
  final long value;
  final Owner owner;
  private final long timeoutMs;
  private final long period;
  private long expiresAt = Long.MAX_VALUE;
  private boolean revoked;

  /** {@code timeoutMs} is 0 for none. */
  Goal(String register, long value, Owner owner, long timeoutMs) {
    this(register, value, owner, timeoutMs, 0);
  }

  private Goal(String register, long value, Owner owner, long timeoutMs, long period) {
    this.period = period;
    this.register = register;
    this.value = value;
    this.owner = owner;
    this.timeoutMs = timeoutMs;
  }

  /**
   * The same for a twin that faces the other way. The two may have counted their turns differently.
   */
  Goal mirrored(Datasheet datasheet) {
    return turnsAWheel()
        ? new Goal(register, -value, owner, timeoutMs)
        : new Goal(
            register, 2L * datasheet.center() - value, owner, timeoutMs, datasheet.pulsesPerRev());
  }

  /** Its value in the turn that is nearest to {@code raw}. */
  long near(long raw) {
    return period == 0 ? value : value + Math.round((double) (raw - value) / period) * period;
  }

  boolean isMirrored() {
    return period != 0;
  }

  boolean turnsAWheel() {
    return !register.equals("goal_position");
  }

  void startTimeout(long now) {
    expiresAt = timeoutMs == 0 ? Long.MAX_VALUE : now + timeoutMs * Conditions.MS;
  }

  /** A newer goal may have replaced it in the node, and been lost on the line. */
  void dropTimeout() {
    expiresAt = Long.MAX_VALUE;
  }

  void revoke() {
    revoked = true;
  }

  boolean revoked() {
    return revoked;
  }

  boolean ended(long now) {
    return revoked || now > expiresAt;
  }

  @Override
  public String toString() {
    return register + " " + value;
  }
}
