package dev.tendon.cli.bench;

import dev.tendon.simulator.Packets;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** A packet that the node sent, and when, by {@link System#nanoTime}. */
record SentPacket(long nanos, int size, int instruction, ByteBuffer parameters) {
  private static final int LENGTH_AT = 5;
  private static final int INSTRUCTION_AT = 7;
  private static final int CRC_BYTES = 2;
  private static final int STUFFED = 0xFFFFFDFD;

  /** One servo's share of a group packet; {@code dataAt} is where the bytes to write start. */
  record Part(int id, int address, int length, int dataAt) {
    boolean covers(int wanted) {
      return address <= wanted && wanted < address + length;
    }
  }

  /** Splits each write that the probe recorded into its packets. */
  static List<SentPacket> parseAll(ByteBuffer recorded) {
    List<SentPacket> packets = new ArrayList<>();
    while (recorded.hasRemaining()) {
      long nanos = recorded.getLong();
      int end = recorded.getInt() + recorded.position();
      while (recorded.position() < end) {
        int length = Short.reverseBytes(recorded.getShort(recorded.position() + LENGTH_AT));
        byte[] packet = new byte[INSTRUCTION_AT + length];
        recorded.get(packet);
        packets.add(
            new SentPacket(nanos, packet.length, packet[INSTRUCTION_AT] & 0xFF, unstuff(packet)));
      }
    }
    return packets;
  }

  private static ByteBuffer unstuff(byte[] packet) {
    ByteBuffer parameters = ByteBuffer.allocate(packet.length).order(ByteOrder.LITTLE_ENDIAN);
    int lastFour = 0;
    for (int i = INSTRUCTION_AT + 1; i < packet.length - CRC_BYTES; i++) {
      lastFour = lastFour << 8 | (packet[i] & 0xFF);
      if (lastFour != STUFFED) {
        parameters.put(packet[i]);
      }
    }
    return parameters.flip();
  }

  boolean writes() {
    return instruction == Packets.SYNC_WRITE || instruction == Packets.BULK_WRITE;
  }

  boolean fast() {
    return instruction == Packets.FAST_SYNC_READ || instruction == Packets.FAST_BULK_READ;
  }

  /** Empty for a packet to a single servo. */
  List<Part> parts() {
    return switch (instruction) {
      case Packets.SYNC_READ, Packets.FAST_SYNC_READ, Packets.SYNC_WRITE -> parts(true);
      case Packets.BULK_READ, Packets.FAST_BULK_READ, Packets.BULK_WRITE -> parts(false);
      default -> List.of();
    };
  }

  private List<Part> parts(boolean sameSpan) {
    List<Part> parts = new ArrayList<>();
    int at = sameSpan ? 4 : 0;
    while (at < parameters.limit()) {
      int spanAt = sameSpan ? 0 : at + 1;
      Part part =
          new Part(
              parameters.get(at) & 0xFF,
              parameters.getChar(spanAt),
              parameters.getChar(spanAt + 2),
              at + (sameSpan ? 1 : 5));
      parts.add(part);
      at = part.dataAt() + (writes() ? part.length() : 0);
    }
    return parts;
  }
}
