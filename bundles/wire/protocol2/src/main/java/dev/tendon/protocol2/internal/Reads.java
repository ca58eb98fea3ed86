package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.List;

/** Read, and the Sync, Bulk and fast reads of a group. */
final class Reads {
  private final PacketChannel channel;
  private final Replies replies;
  private final Exchange exchange;
  private final Resync resync;
  // At its full size from the start, so that no later read makes garbage.
  private final Transfer piece = new Transfer().aim(0, 0, PacketFormat.MAX_READ);

  Reads(PacketChannel channel, Replies replies, Exchange exchange, Resync resync) {
    this.channel = channel;
    this.replies = replies;
    this.exchange = exchange;
    this.resync = resync;
  }

  void read(Transfer transfer) throws IOException {
    exchange.catchUp();
    for (int done = 0; done < transfer.length(); done += piece.length()) {
      int length = Math.min(transfer.length() - done, PacketFormat.MAX_READ);
      readPiece(piece.aim(transfer.id(), transfer.address() + done, length));
      transfer.finish(piece.outcome(), piece.alert());
      if (piece.outcome() != Outcome.OK) {
        return;
      }
      System.arraycopy(piece.data(), 0, transfer.data(), done, length);
    }
  }

  private void readPiece(Transfer transfer) throws IOException {
    int id = transfer.id();
    if (!resync.run(id)) {
      transfer.finish(resync.failure(id), false);
      return;
    }
    channel
        .packet(id, PacketFormat.READ)
        .putShort(transfer.address())
        .putShort(transfer.length())
        .end();
    replies.expect(transfer, transfer.length());
    PeerState peer = replies.peer(id);
    exchange.run(0, channel.now() < Math.max(peer.outOfOrderUntil, peer.duplicateUntil));
    if (transfer.outcome() == Outcome.TIMEOUT) {
      peer.outOfOrderUntil = channel.now() + Replies.DOUBLE_CHECK_NANOS;
    }
    noteIfLost(transfer);
  }

  void readGroup(List<Transfer> transfers, boolean fast) throws IOException {
    exchange.catchUp();
    resync.run(transfers);
    boolean sync = PacketFormat.sameSpan(transfers);
    int next = 0;
    while (next < transfers.size()) {
      Transfer first = transfers.get(next);
      if (first.length() > PacketFormat.MAX_READ && !replies.peer(first.id()).hasPending()) {
        read(first);
        next++;
      } else {
        next = readPacket(transfers, next, sync, fast);
      }
    }
  }

  /** Asks as many servos as one packet can, and returns the index of the first left over. */
  private int readPacket(List<Transfer> transfers, int from, boolean sync, boolean fast)
      throws IOException {
    PacketWriter packet = channel.packet(PacketFormat.BROADCAST, code(sync, fast));
    int next = enlist(packet, transfers, from, sync, fast);
    if (replies.size() == 0) {
      packet.abandon();
      return next;
    }
    packet.end();
    exchange.run();
    for (int i = from; i < next && !fast; i++) {
      noteIfLost(transfers.get(i));
    }
    return next;
  }

  private int enlist(
      PacketWriter packet, List<Transfer> transfers, int from, boolean sync, boolean fast) {
    if (sync) {
      packet.putShort(transfers.get(from).address()).putShort(transfers.get(from).length());
    }
    int sharedSize = PacketFormat.PARAMETERS_AT;
    int next = from;
    for (; next < transfers.size(); next++) {
      Transfer transfer = transfers.get(next);
      PeerState peer = replies.peer(transfer.id());
      if (peer.hasPending()) {
        // Left out, so that it costs no second timeout and those after it get their turn.
        transfer.finish(resync.failure(transfer.id()), false);
        continue;
      }
      int before = packet.size();
      packet.put(transfer.id());
      if (!sync) {
        packet.putShort(transfer.address()).putShort(transfer.length());
      }
      sharedSize += transfer.length() + PacketFormat.PART_OVERHEAD;
      if (!packet.fits()
          || peer.slot >= 0
          || transfer.length() > PacketFormat.MAX_READ
          || (fast && sharedSize > PacketFormat.MAX_SIZE)) {
        packet.truncate(before);
        break;
      }
      replies.expect(transfer, fast ? PendingReplies.FAST_PART : transfer.length());
    }
    return next;
  }

  private void noteIfLost(Transfer transfer) {
    if (transfer.length() == PacketFormat.IDENTITY_LENGTH && !transfer.outcome().answered()) {
      replies.peer(transfer.id()).falseIdentityUntil = channel.now() + Replies.DOUBLE_CHECK_NANOS;
    }
  }

  private static int code(boolean sync, boolean fast) {
    if (fast) {
      return sync ? PacketFormat.FAST_SYNC_READ : PacketFormat.FAST_BULK_READ;
    }
    return sync ? PacketFormat.SYNC_READ : PacketFormat.BULK_READ;
  }
}
