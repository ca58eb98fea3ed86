package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;

/** Sync Write and Bulk Write. The packets wait in the channel for its next send. */
final class GroupWrites {
  private final PacketChannel channel;
  private final BitSet listed = new BitSet(PacketFormat.ID_COUNT);

  GroupWrites(PacketChannel channel) {
    this.channel = channel;
  }

  void write(List<Transfer> transfers) throws IOException {
    boolean sync = PacketFormat.sameSpan(transfers);
    int next = 0;
    while (next < transfers.size()) {
      int leftOver = writePacket(transfers, next, sync);
      if (leftOver == next) {
        writeInPieces(transfers.get(next++));
      } else {
        next = leftOver;
      }
    }
    for (int i = 0; i < transfers.size(); i++) {
      transfers.get(i).finish(Outcome.SENT, false);
    }
  }

  /** Packs as many as one packet takes, and returns the index of the first left over. */
  private int writePacket(List<Transfer> transfers, int from, boolean sync) throws IOException {
    PacketWriter packet =
        channel.packet(
            PacketFormat.BROADCAST, sync ? PacketFormat.SYNC_WRITE : PacketFormat.BULK_WRITE);
    if (sync) {
      packet.putShort(transfers.get(from).address()).putShort(transfers.get(from).length());
    }
    listed.clear();
    int next = from;
    for (; next < transfers.size(); next++) {
      Transfer transfer = transfers.get(next);
      if (listed.get(transfer.id()) || transfer.length() > PacketFormat.MAX_SIZE) {
        break;
      }
      listed.set(transfer.id());
      int before = packet.size();
      packet.put(transfer.id());
      if (!sync) {
        packet.putShort(transfer.address()).putShort(transfer.length());
      }
      if (!packet.put(transfer.data(), 0, transfer.length()).fits()) {
        packet.truncate(before);
        break;
      }
    }
    if (next == from) {
      packet.abandon();
    } else {
      packet.end();
    }
    return next;
  }

  private void writeInPieces(Transfer transfer) throws IOException {
    for (int done = 0; done < transfer.length(); done += PacketWriter.ALWAYS_FITS) {
      int length = Math.min(transfer.length() - done, PacketWriter.ALWAYS_FITS);
      channel
          .packet(PacketFormat.BROADCAST, PacketFormat.SYNC_WRITE)
          .putShort(transfer.address() + done)
          .putShort(length)
          .put(transfer.id())
          .put(transfer.data(), done, length)
          .end();
    }
  }
}
