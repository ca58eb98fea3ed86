package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** The cycles and goals of one bus, worked out from the packets that the node sent. */
final class Trace {
  private static final long BIT_NANOS_PER_BYTE = 10_000_000_000L;
  private static final int REPLY_BYTES = 11;
  private static final int FAST_REPLY_BYTES = 8;
  private static final int FAST_PART_BYTES = 4;

  /** A goal of the bus's first servo, and when it was published or written. */
  record Goal(long nanos, long value) {}

  private final Map<Integer, MeasuredServo> servos = new HashMap<>();
  private final MeasuredServo first;
  private final List<Long> starts = new ArrayList<>();
  private final List<Long> wireNanos = new ArrayList<>();
  private final List<Goal> goals = new ArrayList<>();
  private int largestPacket;

  /** A cycle starts with each request for the position of the first of {@code onBus}. */
  Trace(List<MeasuredServo> onBus, List<SentPacket> packets) {
    first = onBus.get(0);
    onBus.forEach(servo -> servos.put(servo.id(), servo));
    for (SentPacket packet : packets) {
      largestPacket = Math.max(largestPacket, packet.size());
      if (packet.writes()) {
        noteGoal(packet);
      } else {
        noteRead(packet);
      }
    }
    if (starts.size() < 2) {
      throw new TendonException(
          ErrorCode.TIMEOUT,
          "bus " + first.bus() + " ran under two cycles; check its servos, or give more --seconds");
    }
  }

  private void noteGoal(SentPacket packet) {
    for (SentPacket.Part part : packet.parts()) {
      if (part.id() == first.id() && part.covers(first.goalAt())) {
        int at = part.dataAt() + first.goalAt() - part.address();
        goals.add(new Goal(packet.nanos(), packet.parameters().getInt(at)));
      }
    }
  }

  private void noteRead(SentPacket packet) {
    long bytes = packet.size() + (packet.fast() ? FAST_REPLY_BYTES : 0L);
    long delays = 0;
    int asked = 0;
    for (SentPacket.Part part : packet.parts()) {
      MeasuredServo servo = servos.get(part.id());
      if (servo != null && part.covers(servo.positionAt())) {
        if (servo.id() == first.id()) {
          starts.add(packet.nanos());
          wireNanos.add(0L);
        }
        bytes += part.length() + (packet.fast() ? FAST_PART_BYTES : REPLY_BYTES);
        // Servos that share one fast reply wait only once.
        delays += packet.fast() && asked > 0 ? 0 : servo.returnDelayNanos();
        asked++;
      }
    }
    int cycle = wireNanos.size() - 1;
    if (asked > 0 && cycle >= 0) {
      wireNanos.set(
          cycle, wireNanos.get(cycle) + bytes * BIT_NANOS_PER_BYTE / first.baud() + delays);
    }
  }

  double rateHz() {
    return (starts.size() - 1) / seconds();
  }

  /** The rate if the usual cycle's reads followed each other without a gap. */
  double wireLimitHz() {
    List<Long> whole = wireNanos.subList(0, wireNanos.size() - 1).stream().sorted().toList();
    return 1e9 / whole.get(whole.size() / 2);
  }

  /** How often goals were written. */
  double goalHz() {
    long last = starts.get(starts.size() - 1);
    return goals.stream().filter(g -> g.nanos() > starts.get(0) && g.nanos() <= last).count()
        / seconds();
  }

  int largestPacket() {
    return largestPacket;
  }

  private double seconds() {
    return (starts.get(starts.size() - 1) - starts.get(0)) / 1e9;
  }

  void addPeriodsTo(Histogram nanos) {
    for (int i = 1; i < starts.size(); i++) {
      nanos.recordValue(starts.get(i) - starts.get(i - 1));
    }
  }

  /**
   * The time from each publish until that goal was written. One that was superseded counts until
   * its successor was written, so that a stall cannot hide.
   */
  void addDelaysTo(Histogram nanos, List<Goal> published) {
    int next = 0;
    for (Goal written : goals) {
      int match = next;
      while (match < published.size() && published.get(match).value() != written.value()) {
        match++;
      }
      if (match < published.size() && published.get(match).nanos() <= written.nanos()) {
        for (; next <= match; next++) {
          nanos.recordValue(written.nanos() - published.get(next).nanos());
        }
      }
    }
  }
}
