package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** The instructions to one ID that are answered by a bare acknowledgement. */
final class SingleWrites {
  /** A write may go to EEPROM before it is acknowledged. */
  private static final long WRITE_NANOS = 50_000_000;

  /** A reset or a backup rewrites all of it. */
  private static final long MAINTENANCE_NANOS = 250_000_000;

  /** The same in every Protocol 2.0 control table. */
  private static final int ID_ADDRESS = 7;

  private static final int FACTORY_ID = 1;
  private static final int SAME_ID = -1;

  private final PacketChannel channel;
  private final Replies replies;
  private final Exchange exchange;
  private final Resync resync;

  SingleWrites(PacketChannel channel, Replies replies, Exchange exchange, Resync resync) {
    this.channel = channel;
    this.replies = replies;
    this.exchange = exchange;
    this.resync = resync;
  }

  void write(Transfer transfer, int code, boolean replyDue) throws IOException {
    int done = 0;
    do {
      boolean silent = isSilent(transfer.id(), replyDue);
      int address = transfer.address() + done;
      PacketWriter packet = channel.packet(transfer.id(), code).putShort(address);
      int length = packet.putAsMuchAsFits(transfer.data(), done, transfer.length() - done);
      if (code == PacketFormat.REG_WRITE && length < transfer.length()) {
        // A servo keeps one staged write, so a second piece would displace the first.
        packet.abandon();
        transfer.finish(Outcome.DATA_LENGTH_ERROR, false);
        return;
      }
      packet.end();
      boolean setsId =
          code == PacketFormat.WRITE && address <= ID_ADDRESS && ID_ADDRESS < address + length;
      int newId = setsId ? transfer.data()[ID_ADDRESS - transfer.address()] & 0xFF : SAME_ID;
      send(transfer, replyDue, silent, newId, WRITE_NANOS);
      done += length;
    } while (done < transfer.length()
        && (transfer.outcome() == Outcome.OK || transfer.outcome() == Outcome.SENT));
  }

  void instruct(Instruction instruction, Transfer transfer, boolean replyDue) throws IOException {
    int id = transfer.id();
    boolean silent = isSilent(id, replyDue);
    PacketWriter packet =
        switch (instruction) {
          case ACTION -> channel.packet(id, PacketFormat.ACTION);
          case REBOOT -> channel.packet(id, PacketFormat.REBOOT);
          case FACTORY_RESET_ALL -> channel.packet(id, PacketFormat.FACTORY_RESET).put(0xFF);
          case FACTORY_RESET_KEEP_ID -> channel.packet(id, PacketFormat.FACTORY_RESET).put(1);
          case FACTORY_RESET_KEEP_ID_AND_BAUD ->
              channel.packet(id, PacketFormat.FACTORY_RESET).put(2);
          case CLEAR_TURNS -> withKey(channel.packet(id, PacketFormat.CLEAR).put(1), "DXL\"");
          case BACKUP_STORE -> withKey(channel.packet(id, PacketFormat.BACKUP).put(1), "CTRL");
          case BACKUP_RESTORE -> withKey(channel.packet(id, PacketFormat.BACKUP).put(2), "CTRL");
        };
    packet.end();
    boolean quick = instruction == Instruction.ACTION || instruction == Instruction.REBOOT;
    int newId = instruction == Instruction.FACTORY_RESET_ALL ? FACTORY_ID : SAME_ID;
    send(transfer, replyDue, silent, newId, quick ? WRITE_NANOS : MAINTENANCE_NANOS);
  }

  private static PacketWriter withKey(PacketWriter packet, String key) {
    return packet.put(key.getBytes(StandardCharsets.US_ASCII), 0, key.length());
  }

  /** Resyncs if an acknowledgement is due, and returns whether the servo failed to answer that. */
  private boolean isSilent(int id, boolean replyDue) throws IOException {
    exchange.catchUp();
    return replyDue
        && id != PacketFormat.BROADCAST
        && !resync.run(id)
        && resync.failure(id) == Outcome.TIMEOUT;
  }

  private void send(Transfer transfer, boolean replyDue, boolean silent, int newId, long workNanos)
      throws IOException {
    if (transfer.id() == PacketFormat.BROADCAST) {
      exchange.sendOnly();
      transfer.finish(Outcome.SENT, false);
      return;
    }
    replies.expect(transfer, 0);
    if (newId != SAME_ID && newId != transfer.id() && newId <= PacketFormat.MAX_ID) {
      replies.alsoFrom(newId);
    }
    if (replyDue && !silent) {
      exchange.run(workNanos, false);
    } else {
      // A servo that cannot be heard may still hear, and this may be the write that stops it.
      exchange.sendOnly();
      transfer.finish(silent ? Outcome.TIMEOUT : Outcome.SENT, false);
    }
  }
}
