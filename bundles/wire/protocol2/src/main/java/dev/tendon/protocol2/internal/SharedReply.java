package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;

/**
 * Reads the one packet that answers a fast read, part by part. Each part ends in a running CRC, so
 * sound parts count even if the packet breaks off or another part is damaged.
 */
final class SharedReply {
  private static final int NONE = -1;

  private final PacketReader in;
  private final Replies replies;

  /** Where the last sound part ends. */
  private int soundEnd;

  SharedReply(PacketReader in, Replies replies) {
    this.in = in;
    this.replies = replies;
  }

  /** Whether the reader stands at the reply to the running exchange, not at a late one. */
  boolean isNext() {
    if (replies.complete()
        || replies.shape(0) != PendingReplies.FAST_PART
        || !in.atSharedReply()
        || !replies.atNewBytes()) {
      return false;
    }
    int id = in.byteAt(PacketFormat.PARAMETERS_AT + 1);
    return id > PacketFormat.MAX_ID
        || replies.peer(id).slot >= 0
        || replies.peer(id).pending.count(PendingReplies.FAST_PART) == 0;
  }

  /**
   * Accepts the parts that have come, and returns whether the packet is done with.
   *
   * @param givingUp no more bytes will be waited for
   */
  boolean take(boolean givingUp) {
    soundEnd = PacketFormat.PARAMETERS_AT;
    int soundCrc = in.crc(0, 0, soundEnd);
    int at = soundEnd;
    int crc = soundCrc;
    for (int slot = 0; slot < replies.size(); slot++) {
      int length = replies.transfer(slot).length();
      if (takePart(slot, soundEnd, soundCrc) || (at > soundEnd && takeAfterDamage(slot, at, crc))) {
        soundCrc = Crc.after(in.shortAt(soundEnd - PacketFormat.CRC_SIZE));
        at = soundEnd;
        crc = soundCrc;
        continue;
      }
      if (at < in.available() && !replies.heard(slot)) {
        replies.transfer(slot).finish(Outcome.CORRUPT, false);
      }
      int end = at + length + PacketFormat.PART_OVERHEAD;
      crc = end <= in.available() ? Crc.after(in.crc(crc, at, end - PacketFormat.CRC_SIZE)) : NONE;
      at = end;
    }
    if (!givingUp && at > in.available() && soundEnd != in.statedSize()) {
      return false;
    }
    int used = Math.min(at, in.available());
    if (soundEnd > PacketFormat.PARAMETERS_AT) {
      in.consume(soundEnd);
      used -= soundEnd;
    }
    in.discard(used);
    replies.lastTurnOver();
    return true;
  }

  /**
   * The part before was damaged in its CRC, so that the computed one holds; or elsewhere, perhaps
   * by a byte more or less, so that the one it carries holds.
   */
  private boolean takeAfterDamage(int slot, int expectedAt, int computedCrc) {
    if (computedCrc > 0 && takePart(slot, expectedAt, computedCrc)) {
      return true;
    }
    for (int at = expectedAt - 1; at <= expectedAt + 1 && at <= in.available(); at++) {
      int carried = in.shortAt(at - PacketFormat.CRC_SIZE);
      // From a CRC of 0, any run of zeros would pass for a part from ID 0.
      if (carried != 0 && takePart(slot, at, Crc.after(carried))) {
        return true;
      }
    }
    return false;
  }

  private boolean takePart(int slot, int at, int crc) {
    Transfer transfer = replies.transfer(slot);
    if (at + PacketFormat.PART_OVERHEAD > in.available() || in.byteAt(at + 1) != transfer.id()) {
      return false;
    }
    int errorByte = in.byteAt(at);
    boolean failed = PacketFormat.outcome(errorByte) != Outcome.OK;
    int length = transfer.length();
    if (!isSound(at, length, crc)) {
      if (!failed || !isSound(at, 0, crc)) {
        return false;
      }
      length = 0;
    }
    if (!replies.heard(slot)) {
      if (!failed) {
        in.copy(at + 2, transfer.data(), length);
      }
      replies.accept(slot, errorByte);
    }
    soundEnd = at + length + PacketFormat.PART_OVERHEAD;
    return true;
  }

  private boolean isSound(int at, int length, int crc) {
    int crcAt = at + 2 + length;
    return crcAt + PacketFormat.CRC_SIZE <= in.available()
        && in.crc(crc, at, crcAt) == in.shortAt(crcAt);
  }
}
