package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Session.Counter;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.LongSupplier;

/** A link with its buffers, its counters and its clock. Times count from its creation. */
final class PacketChannel {
  static final long LONGEST_RETURN_DELAY = 508_000;

  private static final long BIT_NANOS_PER_BYTE = 10 * 1_000_000_000L;

  /** What a port can have queued. It bounds the estimate on a line that outruns its baud rate. */
  private static final int PORT_QUEUE_BYTES = 4096;

  final PacketReader in = new PacketReader();
  final Latency latency = new Latency();

  private final PacketWriter out = new PacketWriter();
  private final Link link;
  private final LongSupplier clock;
  private final long origin;
  private final long[] counts = new long[Counter.values().length];
  private final long[] returnDelays = new long[PacketFormat.ID_COUNT];
  private int baud;
  private long sentBy;

  PacketChannel(Link link, int baud, LongSupplier clock) {
    this.link = link;
    this.clock = clock;
    this.origin = clock.getAsLong();
    Arrays.fill(returnDelays, LONGEST_RETURN_DELAY);
    setBaud(baud);
  }

  long now() {
    return clock.getAsLong() - origin;
  }

  void setBaud(int baud) {
    if (baud <= 0) {
      throw new IllegalArgumentException("A baud rate is above 0, not " + baud);
    }
    this.baud = baud;
    sentBy = 0;
    in.forgetNoise();
  }

  long wireNanos(int bytes) {
    return bytes * BIT_NANOS_PER_BYTE / baud;
  }

  void setReturnDelay(int id, int micros) {
    returnDelays[id] = Math.max(0, micros) * 1000L;
  }

  long returnDelay(int id) {
    return id >= 0 && id <= PacketFormat.MAX_ID ? returnDelays[id] : LONGEST_RETURN_DELAY;
  }

  /** Starts a packet behind those held back. */
  PacketWriter packet(int id, int code) throws IOException {
    if (!out.hasRoomForPacket()) {
      send();
    }
    return out.begin(id, code);
  }

  /** Sends all finished packets in one write, and returns when the last byte will have left. */
  long send() throws IOException {
    int size = out.size();
    if (size > 0) {
      out.truncate(0);
      link.write(out.bytes(), 0, size);
      add(Counter.BYTES_SENT, size);
      long now = now();
      sentBy = Math.min(Math.max(now, sentBy), now + wireNanos(PORT_QUEUE_BYTES)) + wireNanos(size);
    }
    return sentBy;
  }

  /** A reply proves that all before it has left, whatever the baud rate suggests. */
  void answered() {
    sentBy = 0;
  }

  /** Waits for bytes until the deadline, and says whether any came. */
  boolean receive(long deadline) throws IOException {
    int count = in.fill(link, origin + deadline);
    add(Counter.BYTES_RECEIVED, count);
    return count > 0;
  }

  @SuppressWarnings("EnumOrdinal") // An EnumMap would box the counts.
  void add(Counter counter, long amount) {
    counts[counter.ordinal()] += amount;
  }

  @SuppressWarnings("EnumOrdinal")
  long count(Counter counter) {
    return counter == Counter.NOISE_BYTES ? in.discarded() : counts[counter.ordinal()];
  }
}
