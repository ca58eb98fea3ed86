package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session.Counter;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;

/** Sends the request that has been built, and waits for the listed replies until the timeout. */
final class Exchange {
  /** So soon after a clean exchange, a look for stray bytes is not worth its system call. */
  private static final long BACK_TO_BACK_NANOS = 200_000;

  /** A line that never falls silent must not hold a request up. */
  private static final int MAX_CATCH_UP_READS = 8;

  private static final long SECOND_REPLY_MARGIN = 2_000_000;

  private final PacketChannel channel;
  private final Replies replies;
  private final SharedReply shared;
  private long quietUntil;

  Exchange(PacketChannel channel, Replies replies) {
    this.channel = channel;
    this.replies = replies;
    this.shared = new SharedReply(channel.in, replies);
  }

  /** Takes in what has arrived since the last exchange. Call it before asking what is pending. */
  void catchUp() throws IOException {
    long now = channel.now();
    for (int i = 0; now >= quietUntil && i < MAX_CATCH_UP_READS && channel.receive(now); i++) {
      takeArrived();
    }
  }

  void run() throws IOException {
    run(0, false);
  }

  /**
   * Leaves an outcome in every listed transfer.
   *
   * @param workNanos how long the servo may work before it replies
   * @param listenForSecond wait a little after the reply, in case another follows
   */
  void run(long workNanos, boolean listenForSecond) throws IOException {
    try {
      long replyNanos = replyNanos();
      long dueAt = channel.send() + replyNanos;
      replies.open(dueAt);
      // The eighth is for stuffed bytes, and for gaps between the servos of a group.
      await(dueAt + replyNanos / 8 + workNanos);
      long now = channel.now();
      if (replies.anyHeard()) {
        channel.answered();
      }
      if (!replies.allHeard()) {
        giveUp();
      } else if (workNanos == 0 && !replies.peer(replies.transfer(0).id()).hasPending()) {
        channel.latency.measured(now - dueAt, now);
      }
      if (listenForSecond && replies.allHeard()) {
        listen(now + replyNanos + SECOND_REPLY_MARGIN + channel.latency.typical() / 4);
      }
      quietUntil = replies.allHeard() && channel.in.available() == 0 ? now + BACK_TO_BACK_NANOS : 0;
      count(now);
    } finally {
      replies.close();
    }
  }

  /** Sends without waiting. The listed replies stay pending, in case they come all the same. */
  void sendOnly() throws IOException {
    try {
      channel.send();
      replies.open(PendingReplies.NEVER_DUE);
      channel.add(Counter.EXCHANGES, 1);
      quietUntil = 0;
    } finally {
      replies.close();
    }
  }

  private long replyNanos() {
    int bytes = replies.shape(0) == PendingReplies.FAST_PART ? PacketFormat.PARAMETERS_AT : 0;
    long delays = 0;
    for (int slot = 0; slot < replies.size(); slot++) {
      Transfer transfer = replies.transfer(slot);
      int shape = replies.shape(slot);
      bytes +=
          shape == PendingReplies.FAST_PART
              ? transfer.length() + PacketFormat.PART_OVERHEAD
              : shape + PacketFormat.STATUS_OVERHEAD;
      delays += channel.returnDelay(transfer.id());
    }
    return channel.wireNanos(bytes) + delays;
  }

  private void await(long expectedBy) throws IOException {
    boolean overdue = false;
    while (!replies.complete() && !overdue) {
      // Asked anew each time, since each reply may change the allowance.
      long deadline = expectedBy + channel.latency.allowance();
      // If this thread was held up past the deadline, what came meanwhile still counts.
      overdue = channel.now() >= deadline;
      if (!channel.receive(deadline)) {
        return;
      }
      takeArrived();
    }
  }

  private void listen(long deadline) throws IOException {
    while (channel.now() < deadline && channel.receive(deadline)) {
      takeArrived();
    }
  }

  private void takeArrived() {
    boolean taken = true;
    while (taken && channel.in.seek()) {
      taken = shared.isNext() ? shared.take(false) : replies.takePacket();
    }
  }

  private void giveUp() {
    if (channel.in.seek() && shared.isNext()) {
      shared.take(true);
    } else {
      replies.markRemainsCorrupt();
    }
  }

  private void count(long now) {
    channel.add(Counter.EXCHANGES, 1);
    boolean timedOut = false;
    for (int slot = 0; slot < replies.size(); slot++) {
      Transfer transfer = replies.transfer(slot);
      if (transfer.outcome() == Outcome.CORRUPT) {
        channel.add(Counter.CORRUPT_PACKETS, 1);
      } else if (transfer.outcome() == Outcome.TIMEOUT && !timedOut) {
        timedOut = true;
        replies.peer(transfer.id()).silentAt = now;
        channel.add(Counter.TIMEOUTS, 1);
      }
    }
  }
}
