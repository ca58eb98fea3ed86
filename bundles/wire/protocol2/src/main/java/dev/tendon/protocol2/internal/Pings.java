package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/** Ping, to one ID and to all. */
final class Pings {
  /** Servos answer a broadcast in turn: each ID has its reply's time and this much more. */
  private static final long TURN_GAP = 3_000_000;

  private static final int REPLY_SIZE = PacketFormat.STATUS_OVERHEAD + PacketFormat.IDENTITY_LENGTH;
  private static final long USB_LATENCY = 16_000_000;
  private static final long ABORT_CHECK_NANOS = 2_000_000;
  private static final int MAX_FOUND = 4 * PacketFormat.ID_COUNT;

  private final PacketChannel channel;
  private final Replies replies;
  private final Exchange exchange;
  private final Resync resync;

  Pings(PacketChannel channel, Replies replies, Exchange exchange, Resync resync) {
    this.channel = channel;
    this.replies = replies;
    this.exchange = exchange;
    this.resync = resync;
  }

  void ping(Transfer transfer, boolean listenForClash) throws IOException {
    exchange.catchUp();
    PeerState peer = replies.peer(transfer.id());
    boolean ambiguous = peer.pending.count(PacketFormat.IDENTITY_LENGTH) > 0;
    // The ping goes first even so: most IDs with a ping pending are simply not there.
    ask(transfer, listenForClash && !ambiguous);
    if (!ambiguous || !(transfer.outcome().answered() || transfer.outcome() == Outcome.CLASH)) {
      return;
    }
    if (resync.run(transfer.id())) {
      ask(transfer, listenForClash);
    } else if (channel.now() < peer.falseIdentityUntil) {
      transfer.finish(Outcome.CORRUPT, false);
    }
    // Otherwise the reply stands. It did answer a ping, and at return level 0 nothing else is.
  }

  private void ask(Transfer transfer, boolean listenForClash) throws IOException {
    channel.packet(transfer.id(), PacketFormat.PING).end();
    replies.expect(transfer, PacketFormat.IDENTITY_LENGTH);
    replies.acceptAnyOfShape();
    exchange.run(0, listenForClash);
  }

  List<Identity> pingAll(BooleanSupplier abort) throws IOException {
    exchange.catchUp();
    channel.packet(PacketFormat.BROADCAST, PacketFormat.PING).end();
    long sentAt = channel.send();
    channel.add(Counter.EXCHANGES, 1);
    List<Identity> found = new ArrayList<>();
    Map<Integer, Identity> ambiguous = new TreeMap<>();
    long lastTurn = sentAt + turnNanos(PacketFormat.MAX_ID);
    while (true) {
      long left = lastTurn + Math.max(USB_LATENCY, channel.latency.typical()) - channel.now();
      if (abort.getAsBoolean()) {
        expectTheRestLater(found);
        return found;
      }
      if (channel.receive(channel.now() + Math.min(left, ABORT_CHECK_NANOS))) {
        takeArrived(sentAt, found, ambiguous);
      }
      if (left <= 0) {
        break;
      }
    }
    if (channel.in.available() > 0) {
      // The last reply broke off, or a collision garbled its length. Nothing more will come.
      channel.in.discard(channel.in.available());
      channel.add(Counter.CORRUPT_PACKETS, 1);
    }
    for (Identity heard : ambiguous.values()) {
      if (!abort.getAsBoolean()) {
        confirm(heard, found);
      }
    }
    return found;
  }

  private long turnNanos(int id) {
    return id * (channel.wireNanos(REPLY_SIZE) + TURN_GAP);
  }

  private void takeArrived(long sentAt, List<Identity> found, Map<Integer, Identity> ambiguous) {
    PacketReader in = channel.in;
    while (in.seek()) {
      PacketReader.Framing framing = in.frame();
      if (framing == PacketReader.Framing.INCOMPLETE) {
        return;
      }
      int id = in.id();
      if (framing == PacketReader.Framing.CORRUPT) {
        channel.add(Counter.CORRUPT_PACKETS, 1);
      } else if (!in.isStatus()
          || id == PacketFormat.BROADCAST
          || in.dataLength() != PacketFormat.IDENTITY_LENGTH) {
        replies.takeSound();
      } else if (replies.peer(id).pending.count(PacketFormat.IDENTITY_LENGTH) > 0) {
        ambiguous.put(id, identity(in));
      } else if (found.size() < MAX_FOUND) {
        PendingReplies pending = replies.peer(id).pending;
        pending.add(PacketFormat.IDENTITY_LENGTH, PendingReplies.NEVER_DUE);
        pending.match(PacketFormat.IDENTITY_LENGTH);
        found.add(identity(in));
        channel.latency.assume(channel.now() - sentAt - turnNanos(id + 1));
      }
    }
  }

  private static Identity identity(PacketReader in) {
    return new Identity(in.id(), in.data(0) | (in.data(1) << 8), in.data(2));
  }

  /** Asks alone an ID whose reply may have been an older one. */
  private void confirm(Identity heard, List<Identity> found) throws IOException {
    int id = heard.id();
    Transfer transfer = new Transfer().aim(id, 0, PacketFormat.IDENTITY_LENGTH);
    ping(transfer, true);
    boolean clash = transfer.outcome() == Outcome.CLASH;
    if (clash || transfer.outcome() == Outcome.OK) {
      byte[] data = transfer.data();
      int model = (data[0] & 0xFF) | ((data[1] & 0xFF) << 8);
      found.addAll(Collections.nCopies(clash ? 2 : 1, new Identity(id, model, data[2] & 0xFF)));
    } else if (channel.now() >= replies.peer(id).falseIdentityUntil) {
      // At worst it answered an earlier ping. A bad line must not hide it.
      found.add(heard);
    }
  }

  /** The servos go on answering a broadcast that nobody listens to any more. */
  private void expectTheRestLater(List<Identity> found) {
    BitSet heard = new BitSet();
    found.forEach(identity -> heard.set(identity.id()));
    for (int id = heard.nextClearBit(0);
        id <= PacketFormat.MAX_ID;
        id = heard.nextClearBit(id + 1)) {
      replies.peer(id).pending.add(PacketFormat.IDENTITY_LENGTH, PendingReplies.NEVER_DUE);
    }
  }
}
