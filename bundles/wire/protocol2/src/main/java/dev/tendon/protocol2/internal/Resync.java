package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Makes an ID's replies trustworthy again, by asking it something harmless whose answer cannot be
 * taken for any that it still owes. Once that answer is in, nothing older can follow.
 */
final class Resync {
  // Every Protocol 2.0 control table starts with these registers.
  private static final int MODEL_NUMBER_AT = 0;
  private static final int MODEL_NUMBER_LENGTH = 2;
  private static final int FIRMWARE_AT = 6;
  private static final int FIRMWARE_LENGTH = 1;

  /** An ID needs two rounds at most, and a group may need both questions for each. */
  private static final int MAX_ROUNDS = 4;

  private final PacketChannel line;
  private final Replies replies;
  private final Exchange exchange;
  private final Transfer[] questions = new Transfer[PacketFormat.ID_COUNT];
  private final int[] suspects = new int[PacketFormat.ID_COUNT];
  private int count;

  Resync(PacketChannel line, Replies replies, Exchange exchange) {
    this.line = line;
    this.replies = replies;
    this.exchange = exchange;
    Arrays.setAll(questions, id -> new Transfer());
  }

  /** Returns whether the ID now owes nothing. If it is silent, that costs one timeout. */
  boolean settle(int id) throws IOException {
    count = 0;
    enlist(id);
    ask();
    return !replies.peer(id).owes();
  }

  /** Settles those of a group that owe anything, together where it can. */
  void settle(List<Transfer> transfers) throws IOException {
    count = 0;
    for (int i = 0; i < transfers.size(); i++) {
      enlist(transfers.get(i).id());
    }
    ask();
  }

  /** Why an ID could not be settled. */
  Outcome failure(int id) {
    return questions[id].outcome() == Outcome.TIMEOUT ? Outcome.TIMEOUT : Outcome.CORRUPT;
  }

  // The one most lately silent goes last, where it keeps nobody from their turn.
  private void enlist(int id) {
    PeerState peer = replies.peer(id);
    if (!peer.owes()) {
      return;
    }
    for (int i = 0; i < count; i++) {
      if (suspects[i] == id) {
        return;
      }
    }
    int at = count++;
    for (; at > 0 && replies.peer(suspects[at - 1]).silentAt > peer.silentAt; at--) {
      suspects[at] = suspects[at - 1];
    }
    suspects[at] = id;
    questions[id].finish(Outcome.OK, false);
  }

  private void ask() throws IOException {
    for (int round = 0; count > 0 && round < MAX_ROUNDS; round++) {
      if (count == 1) {
        askOne(suspects[0]);
      } else {
        askTogether(bestLength(suspects[0]));
      }
      replies.acceptAnyOfShape();
      exchange.run();
      int left = 0;
      for (int i = 0; i < count; i++) {
        int id = suspects[i];
        if (replies.peer(id).owes() && questions[id].outcome().answered()) {
          suspects[left++] = id;
        }
      }
      count = left;
    }
  }

  private void askOne(int id) throws IOException {
    int length;
    // A ping comes first because it is answered at every status return level.
    if (replies.peer(id).debts.count(PacketFormat.IDENTITY_LENGTH) == 0) {
      length = PacketFormat.IDENTITY_LENGTH;
      line.packet(id, PacketFormat.PING).end();
    } else {
      length = bestLength(id);
      line.packet(id, PacketFormat.READ).putShort(address(length)).putShort(length).end();
    }
    replies.expect(questions[id].aim(id, 0, length), length);
  }

  private void askTogether(int length) throws IOException {
    PacketWriter packet =
        line.packet(PacketFormat.BROADCAST, PacketFormat.SYNC_READ)
            .putShort(address(length))
            .putShort(length);
    for (int i = 0; i < count; i++) {
      int id = suspects[i];
      if (bestLength(id) == length) {
        packet.put(id);
        replies.expect(questions[id].aim(id, 0, length), length);
      }
    }
    packet.end();
  }

  // A silent ID is asked the same again and again, so its first answer frees the other question.
  private int bestLength(int id) {
    PendingReplies debts = replies.peer(id).debts;
    return debts.reach(MODEL_NUMBER_LENGTH) >= debts.reach(FIRMWARE_LENGTH)
        ? MODEL_NUMBER_LENGTH
        : FIRMWARE_LENGTH;
  }

  private static int address(int length) {
    return length == MODEL_NUMBER_LENGTH ? MODEL_NUMBER_AT : FIRMWARE_AT;
  }
}
