package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Gets back in step with an ID that has replies pending. It sends a probe: a ping or a short read
 * whose reply cannot be taken for any pending one. Once that reply is in, nothing older can follow.
 */
final class Resync {
  // Every Protocol 2.0 control table starts with these registers.
  private static final int MODEL_NUMBER_AT = 0;
  private static final int MODEL_NUMBER_LENGTH = 2;
  private static final int FIRMWARE_AT = 6;
  private static final int FIRMWARE_LENGTH = 1;

  /** An ID needs two rounds at most, and a group may need both reads for each. */
  private static final int MAX_ROUNDS = 4;

  private final PacketChannel channel;
  private final Replies replies;
  private final Exchange exchange;
  private final Transfer[] probes = new Transfer[PacketFormat.ID_COUNT];
  private final int[] ids = new int[PacketFormat.ID_COUNT];
  private int count;

  Resync(PacketChannel channel, Replies replies, Exchange exchange) {
    this.channel = channel;
    this.replies = replies;
    this.exchange = exchange;
    Arrays.setAll(probes, id -> new Transfer());
  }

  /** Returns whether the ID now has no reply pending. If it is silent, that costs one timeout. */
  boolean run(int id) throws IOException {
    count = 0;
    enlist(id);
    ask();
    return !replies.peer(id).hasPending();
  }

  /** Probes those of a group that have replies pending, together where it can. */
  void run(List<Transfer> transfers) throws IOException {
    count = 0;
    for (int i = 0; i < transfers.size(); i++) {
      enlist(transfers.get(i).id());
    }
    ask();
  }

  /** Why an ID still has replies pending. */
  Outcome failure(int id) {
    return probes[id].outcome() == Outcome.TIMEOUT ? Outcome.TIMEOUT : Outcome.CORRUPT;
  }

  // Servos wait for those listed before them, so the one that was last silent goes last.
  private void enlist(int id) {
    PeerState peer = replies.peer(id);
    if (!peer.hasPending()) {
      return;
    }
    for (int i = 0; i < count; i++) {
      if (ids[i] == id) {
        return;
      }
    }
    int at = count++;
    for (; at > 0 && replies.peer(ids[at - 1]).silentAt > peer.silentAt; at--) {
      ids[at] = ids[at - 1];
    }
    ids[at] = id;
    probes[id].finish(Outcome.OK, false);
  }

  private void ask() throws IOException {
    for (int round = 0; count > 0 && round < MAX_ROUNDS; round++) {
      if (count == 1) {
        askOne(ids[0]);
      } else {
        askTogether(bestLength(ids[0]));
      }
      replies.acceptAnyOfShape();
      exchange.run();
      int left = 0;
      for (int i = 0; i < count; i++) {
        int id = ids[i];
        if (replies.peer(id).hasPending() && probes[id].outcome().answered()) {
          ids[left++] = id;
        }
      }
      count = left;
    }
  }

  private void askOne(int id) throws IOException {
    int length;
    // A ping comes first because it is answered at every status return level.
    if (replies.peer(id).pending.count(PacketFormat.IDENTITY_LENGTH) == 0) {
      length = PacketFormat.IDENTITY_LENGTH;
      channel.packet(id, PacketFormat.PING).end();
    } else {
      length = bestLength(id);
      channel.packet(id, PacketFormat.READ).putShort(address(length)).putShort(length).end();
    }
    replies.expect(probes[id].aim(id, 0, length), length);
  }

  private void askTogether(int length) throws IOException {
    PacketWriter packet =
        channel
            .packet(PacketFormat.BROADCAST, PacketFormat.SYNC_READ)
            .putShort(address(length))
            .putShort(length);
    for (int i = 0; i < count; i++) {
      int id = ids[i];
      if (bestLength(id) == length) {
        packet.put(id);
        replies.expect(probes[id].aim(id, 0, length), length);
      }
    }
    packet.end();
  }

  // A silent ID always gets the same read, which keeps the other one unambiguous for its return.
  private int bestLength(int id) {
    PendingReplies pending = replies.peer(id).pending;
    return pending.oldestRequest(MODEL_NUMBER_LENGTH) >= pending.oldestRequest(FIRMWARE_LENGTH)
        ? MODEL_NUMBER_LENGTH
        : FIRMWARE_LENGTH;
  }

  private static int address(int length) {
    return length == MODEL_NUMBER_LENGTH ? MODEL_NUMBER_AT : FIRMWARE_AT;
  }
}
