package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Matches the packets that arrive to the servos that were asked, and counts all others as late. */
final class Replies {
  /** How long an ID's replies are double-checked after a lost or an unexpected one. */
  static final long DOUBLE_CHECK_NANOS = 2_000_000_000;

  private static final int NOBODY = -1;

  private final PacketChannel channel;
  private final PacketReader in;
  private final PeerState[] peers = new PeerState[PacketFormat.ID_COUNT];
  private final List<Transfer> asked = new ArrayList<>(PacketFormat.ID_COUNT);
  private final int[] shapes = new int[PacketFormat.ID_COUNT];
  private final boolean[] heard = new boolean[PacketFormat.ID_COUNT];
  private int heardCount;
  private int nextSlot;
  private int alias = NOBODY;
  private boolean anyOfShape;
  private boolean lastTurnOver;
  private long dueAt;
  private long discardedBefore;
  private long receivedBefore;

  Replies(PacketChannel channel) {
    this.channel = channel;
    this.in = channel.in;
    Arrays.setAll(peers, id -> new PeerState());
  }

  PeerState peer(int id) {
    return peers[id];
  }

  /** Lists a servo for the next exchange. */
  void expect(Transfer transfer, int shape) {
    int slot = asked.size();
    peers[transfer.id()].slot = slot;
    shapes[slot] = shape;
    heard[slot] = false;
    transfer.finish(Outcome.TIMEOUT, false);
    asked.add(transfer);
  }

  /** Lets the one listed servo acknowledge from the ID that it is being given. */
  void alsoFrom(int id) {
    alias = id;
  }

  /** Takes a reply of the right shape even if it may answer an older request. */
  void acceptAnyOfShape() {
    anyOfShape = true;
  }

  /** Notes the listed servos' replies as pending. */
  void open(long dueAt) {
    this.dueAt = dueAt;
    for (int slot = 0; slot < asked.size(); slot++) {
      peers[asked.get(slot).id()].pending.add(shapes[slot], dueAt);
    }
    receivedBefore = channel.count(Counter.BYTES_RECEIVED);
    discardedBefore = in.discarded();
  }

  /** Ends the exchange. What has not been answered stays pending. */
  void close() {
    if (alias != NOBODY && heardCount == 0) {
      peers[alias].pending.add(0, PendingReplies.NEVER_DUE);
    }
    for (int slot = 0; slot < asked.size(); slot++) {
      peers[asked.get(slot).id()].slot = -1;
    }
    asked.clear();
    heardCount = 0;
    nextSlot = 0;
    alias = NOBODY;
    anyOfShape = false;
    lastTurnOver = false;
  }

  int size() {
    return asked.size();
  }

  Transfer transfer(int slot) {
    return asked.get(slot);
  }

  int shape(int slot) {
    return shapes[slot];
  }

  boolean heard(int slot) {
    return heard[slot];
  }

  boolean allHeard() {
    return heardCount == asked.size();
  }

  boolean anyHeard() {
    return heardCount > 0;
  }

  /** Whether the bytes that the reader stands at came after the request had gone. */
  boolean atNewBytes() {
    return in.available() <= newBytes();
  }

  private long newBytes() {
    return channel.count(Counter.BYTES_RECEIVED) - receivedBefore;
  }

  /** Whether nothing more is to come, because the last servo has had its turn. */
  boolean complete() {
    return allHeard() || lastTurnOver;
  }

  void lastTurnOver() {
    lastTurnOver = true;
  }

  /** Takes the packet at the reader's header, and returns false if it is not all there yet. */
  boolean takePacket() {
    PacketReader.Framing framing = in.frame();
    if (framing == PacketReader.Framing.CORRUPT) {
      takeCorrupt();
    } else if (framing == PacketReader.Framing.SOUND) {
      takeSound();
    }
    return framing != PacketReader.Framing.INCOMPLETE;
  }

  private void takeCorrupt() {
    int slot = in.id() <= PacketFormat.MAX_ID ? peers[in.id()].slot : -1;
    if (slot >= 0 && !heard[slot]) {
      asked.get(slot).finish(Outcome.CORRUPT, false);
      // The ID itself may be the damaged byte, so it must also be this servo's turn.
      lastTurnOver |=
          slot == asked.size() - 1
              && slot == nextSlot
              && in.corruptSize() == shapes[slot] + PacketFormat.STATUS_OVERHEAD;
    }
  }

  /** Takes the packet that the reader has just framed. */
  void takeSound() {
    if (!in.isStatus()) {
      // The adapter's echo of a request. Noise before it was no reply to that request.
      discardedBefore = in.discarded();
      return;
    }
    int id = in.id();
    int length = in.dataLength();
    if (id == PacketFormat.BROADCAST) {
      if (length > 0 && in.data(0) <= PacketFormat.MAX_ID) {
        takeLate(peers[in.data(0)], PendingReplies.FAST_PART, false);
      }
      return;
    }
    if (id == alias && length == 0 && peers[id].pending.count(0) == 0) {
      id = asked.get(0).id();
    }
    PeerState peer = peers[id];
    int slot = peer.slot;
    boolean failed = PacketFormat.outcome(in.errorByte()) != Outcome.OK;
    boolean fits = slot >= 0 && length == shapes[slot];
    // An error without the data asked for could answer any request.
    boolean refusal = failed && length == 0;
    boolean newest =
        refusal ? peer.pending.total() == 1 : anyOfShape || peer.pending.count(length) == 1;
    if (slot < 0 || !(fits || refusal)) {
      takeLate(peer, length, refusal);
    } else if (heard[slot] && !peer.hasPending()) {
      takeSecond(peer);
    } else if (!heard[slot] && newest) {
      if (!failed) {
        in.copyData(asked.get(slot).data());
      }
      accept(slot, in.errorByte());
    } else {
      takeLate(peer, length, refusal);
    }
  }

  /** Ends a servo's part with its reply, whose data is already in the transfer. */
  void accept(int slot, int errorByte) {
    Transfer transfer = asked.get(slot);
    PeerState peer = peers[transfer.id()];
    peer.pending.match(shapes[slot]);
    if (!peer.hasPending()) {
      channel.latency.inTime(channel.now() - dueAt);
    }
    peer.silentAt = 0;
    transfer.finish(PacketFormat.outcome(errorByte), PacketFormat.alert(errorByte));
    if (transfer.outcome() != Outcome.OK) {
      channel.add(Counter.SERVO_ERRORS, 1);
    }
    boolean afterNoise = in.discarded() > discardedBefore;
    for (int skipped = nextSlot; afterNoise && skipped < slot; skipped++) {
      asked.get(skipped).finish(Outcome.CORRUPT, false);
    }
    // With nothing at all before it, this may be a second servo's reply to the last exchange.
    lastTurnOver |= slot == asked.size() - 1 && (afterNoise || heardCount > 0);
    heard[slot] = true;
    heardCount++;
    nextSlot = Math.max(nextSlot, slot + 1);
    discardedBefore = in.discarded();
  }

  /** Takes noise, or a packet that broke off, for the reply of the servo whose turn it was. */
  void markRemainsCorrupt() {
    boolean brokenOff = in.available() > 0 && newBytes() > 0;
    if (nextSlot < asked.size() && (brokenOff || in.discarded() > discardedBefore)) {
      asked.get(nextSlot).finish(Outcome.CORRUPT, false);
    }
  }

  private void takeSecond(PeerState peer) {
    long now = channel.now();
    boolean outOfOrder = now < peer.outOfOrderUntil && !anyOfShape;
    asked.get(peer.slot).finish(outOfOrder ? Outcome.CORRUPT : Outcome.CLASH, false);
    peer.duplicateUntil = now + DOUBLE_CHECK_NANOS;
  }

  private void takeLate(PeerState peer, int shape, boolean refusal) {
    long now = channel.now();
    channel.add(Counter.LATE_REPLIES, 1);
    if (!peer.hasPending()) {
      // Nobody asked for this one, so the next reply of this shape proves nothing.
      peer.pending.add(shape, PendingReplies.NEVER_DUE);
      peer.duplicateUntil = now + DOUBLE_CHECK_NANOS;
    } else if (refusal) {
      peer.pending.matchRefusal();
    } else {
      // An acknowledgement may have waited for the EEPROM, which is no fault of the line.
      if (shape != 0) {
        channel.latency.late(now - peer.pending.dueAt(shape), now);
      }
      peer.pending.match(shape);
    }
  }
}
