package dev.tendon.protocol2.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * Servos on a line that keeps its order, in virtual time. A test scripts what becomes of the next
 * replies.
 */
final class ScriptedBus implements Link {
  static final long MS = 1_000_000;

  /** A packet that the session sent. */
  record Request(int id, int code, int size, String parameters) {}

  private static final class Arrival {
    long at;
    ByteBuffer bytes;
  }

  final Set<Integer> servos = new TreeSet<>(List.of(1, 2, 3));
  final List<Request> requests = new ArrayList<>();
  final List<String> writes = new ArrayList<>();
  final Session session;
  long latency = 200_000;
  int chunk = Integer.MAX_VALUE;
  boolean echo;
  boolean answersReads = true;

  /** Mixed into all data, so that a test can tell an old reply from a new one. */
  int generation;

  int reads;
  int timeouts;

  /** Starts near the point where a nanosecond clock wraps round. */
  long now = Long.MAX_VALUE - 20 * MS;

  private final Deque<Arrival> arrivals = new ArrayDeque<>();
  private final Deque<Function<byte[][], byte[]>> script = new ArrayDeque<>();
  private long stall;
  private long pause;

  ScriptedBus(int baud) {
    session = new PacketSession(this, baud, () -> now);
  }

  /** Replaces the replies to the next request that is not a group write. */
  void next(Function<byte[][], byte[]> change) {
    script.add(change);
  }

  void nextIs(byte[] bytes) {
    next(replies -> bytes);
  }

  /** Holds the next reply back, and with it all that follow. */
  void stall(long nanos) {
    stall = nanos;
  }

  /** Holds the session's own thread up in its next wait, as SIGSTOP does. */
  void pause(long nanos) {
    pause = nanos;
  }

  void arrive(long after, byte[] bytes) {
    Arrival arrival = new Arrival();
    arrival.at = now + after;
    arrival.bytes = ByteBuffer.wrap(bytes);
    if (bytes.length > 0) {
      arrivals.add(arrival);
    }
  }

  byte[] value(int id, int address, int length) {
    byte[] data = new byte[length];
    for (int i = 0; i < length; i++) {
      data[i] = (byte) (id * 31 + (address + i) * 7 + generation * 13);
    }
    return data;
  }

  /** Whether the transfer was read, and holds what its servo would answer now. */
  boolean isFresh(Transfer transfer) {
    return transfer.outcome() == Outcome.OK
        && Arrays.equals(
            data(transfer), value(transfer.id(), transfer.address(), transfer.length()));
  }

  static byte[] data(Transfer transfer) {
    return Arrays.copyOf(transfer.data(), transfer.length());
  }

  static Transfer carrying(int id, int address, byte[] data) {
    Transfer transfer = new Transfer().aim(id, address, data.length);
    System.arraycopy(data, 0, transfer.data(), 0, data.length);
    return transfer;
  }

  static List<Outcome> outcomes(List<Transfer> transfers) {
    return transfers.stream().map(Transfer::outcome).toList();
  }

  Transfer read(int id, int address, int length) throws IOException {
    Transfer transfer = new Transfer().aim(id, address, length);
    generation++;
    session.read(transfer);
    return transfer;
  }

  Transfer ping(int id, boolean listenForClash) throws IOException {
    Transfer transfer = new Transfer().aim(id, 0, 3);
    session.ping(transfer, listenForClash);
    return transfer;
  }

  Outcome set(int id, int address, int value) throws IOException {
    Transfer transfer = carrying(id, address, Bytes.of(value));
    session.write(transfer, true);
    return transfer.outcome();
  }

  List<Transfer> cycle(boolean fast, int... ids) throws IOException {
    List<Transfer> group =
        Arrays.stream(ids).mapToObj(id -> new Transfer().aim(id, 610, 16)).toList();
    generation++;
    session.readGroup(group, fast);
    return group;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    byte[] sent = Arrays.copyOfRange(bytes, offset, offset + length);
    writes.add(Bytes.hex(sent));
    if (echo) {
      arrive(0, sent);
    }
    for (int at = 0; at < length; ) {
      int size = 7 + Bytes.u16(sent, at + 5);
      byte[] packet = Arrays.copyOfRange(sent, at, at + size);
      assertThat(packet).isEqualTo(Bytes.withCrc(Arrays.copyOf(packet, size - 2)));
      byte[] parameters = Bytes.unstuff(Arrays.copyOfRange(packet, 8, size - 2));
      Request request =
          new Request(packet[4] & 0xFF, packet[7] & 0xFF, size, Bytes.hex(parameters));
      requests.add(request);
      if (request.code() != 0x83 && request.code() != 0x93) {
        byte[][] replies = answer(request, parameters).toArray(byte[][]::new);
        arrive(
            latency + stall,
            script.isEmpty() ? Bytes.join(replies) : script.remove().apply(replies));
        stall = 0;
      }
      at += size;
    }
  }

  private List<byte[]> answer(Request request, byte[] parameters) {
    int id = request.id();
    if (request.code() == 0x01) {
      return servos.stream()
          .filter(servo -> id == 0xFE || servo == id)
          .map(servo -> Bytes.status(servo, 0, Bytes.hex("08 D3 1C")))
          .toList();
    }
    if (request.code() > 0x80) {
      return answerGroup(request.code(), parameters);
    }
    if (!servos.contains(id) || !answersReads) {
      return List.of();
    }
    byte[] data =
        request.code() == 0x02
            ? value(id, Bytes.u16(parameters, 0), Bytes.u16(parameters, 2))
            : new byte[0];
    return List.of(Bytes.status(id, 0, data));
  }

  private List<byte[]> answerGroup(int code, byte[] parameters) {
    boolean sync = code < 0x90;
    List<Transfer> asked = new ArrayList<>();
    for (int at = sync ? 4 : 0; at < parameters.length; at += sync ? 1 : 5) {
      int span = sync ? 0 : at + 1;
      asked.add(
          new Transfer()
              .aim(
                  parameters[at] & 0xFF,
                  Bytes.u16(parameters, span),
                  Bytes.u16(parameters, span + 2)));
    }
    int length = 1 + asked.stream().mapToInt(part -> part.length() + 4).sum();
    byte[] shared = Bytes.join(Bytes.header(0xFE, length), Bytes.of(0x55));
    int sent = 0;
    List<byte[]> replies = new ArrayList<>();
    for (Transfer part : asked.stream().takeWhile(each -> servos.contains(each.id())).toList()) {
      byte[] data = value(part.id(), part.address(), part.length());
      if ((code & 0x08) == 0) {
        replies.add(Bytes.status(part.id(), 0, data));
      } else {
        shared = Bytes.withCrc(Bytes.join(shared, Bytes.of(0, part.id()), data));
        replies.add(Arrays.copyOfRange(shared, sent, shared.length));
        sent = shared.length;
      }
    }
    return replies;
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadline) {
    reads++;
    if (deadline - now > 0) {
      now += pause;
      pause = 0;
    }
    long wait = Math.max(0, deadline - now);
    Arrival next = arrivals.peek();
    if (next == null || next.at - now > wait) {
      now += wait;
      timeouts += wait > 3 * MS ? 1 : 0;
      return 0;
    }
    now += Math.max(0, next.at - now);
    int count = Math.min(Math.min(length, chunk), next.bytes.remaining());
    next.bytes.get(bytes, offset, count);
    if (!next.bytes.hasRemaining()) {
      arrivals.remove();
    }
    return count;
  }

  @Override
  public boolean baudAdjustable() {
    return true;
  }

  @Override
  public boolean setBaud(int baud) {
    return true;
  }

  @Override
  public void close() {}
}
