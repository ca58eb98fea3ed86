package dev.tendon.protocol2.internal;

/** What the session remembers about one ID. */
final class PeerState {
  final PendingReplies pending = new PendingReplies();

  /** When it was last the first to stay silent in an exchange; 0 once it has answered. */
  long silentAt;

  /** Until then a second reply may be one that timed out and has come out of order. */
  long outOfOrderUntil;

  /** Until then a second reply is likely, since one came that nobody had asked for. */
  long duplicateUntil;

  /** Until then a reply that looks like a ping's may be that of a lost three-byte read. */
  long falseIdentityUntil;

  /** Its place in the running exchange, or -1. */
  int slot = -1;

  boolean hasPending() {
    return pending.total() > 0;
  }
}
