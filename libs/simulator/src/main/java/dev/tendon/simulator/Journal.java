package dev.tendon.simulator;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The latest 50,000 each of packets, register writes and refused writes. Any thread may use it. */
public final class Journal implements SimListener {
  static final int CAPACITY = 50_000;

  /** A request, unstuffed. {@link Packets} has the instruction codes. */
  public record Packet(long nanos, int id, int instruction, List<Integer> parameters) {}

  /** A value that a servo accepted; {@code id} is the one that it had before. */
  public record Write(long nanos, int id, String register, long value) {}

  public record Refusal(long nanos, int id, int address, int error) {}

  private final Deque<Packet> packets = new ArrayDeque<>();
  private final Deque<Write> writes = new ArrayDeque<>();
  private final Deque<Refusal> refusals = new ArrayDeque<>();

  Journal() {}

  public synchronized List<Packet> packets() {
    return List.copyOf(packets);
  }

  public List<Packet> packets(int instruction) {
    return packets().stream().filter(packet -> packet.instruction() == instruction).toList();
  }

  public synchronized List<Write> writes() {
    return List.copyOf(writes);
  }

  /** The values written to one register of one servo, oldest first. */
  public List<Long> values(int id, String register) {
    return writes().stream()
        .filter(write -> write.id() == id && write.register().equals(register))
        .map(Write::value)
        .toList();
  }

  public synchronized List<Refusal> refusals() {
    return List.copyOf(refusals);
  }

  public synchronized void clear() {
    packets.clear();
    writes.clear();
    refusals.clear();
  }

  @Override
  public void received(Packet packet) {
    keep(packets, packet);
  }

  @Override
  public void written(SimServo servo, long nanos, String register, long value) {
    keep(writes, new Write(nanos, servo.id(), register, value));
  }

  @Override
  public void refused(SimServo servo, long nanos, int address, int error) {
    keep(refusals, new Refusal(nanos, servo.id(), address, error));
  }

  private synchronized <T> void keep(Deque<T> entries, T entry) {
    if (entries.size() == CAPACITY) {
      entries.removeFirst();
    }
    entries.addLast(entry);
  }
}
