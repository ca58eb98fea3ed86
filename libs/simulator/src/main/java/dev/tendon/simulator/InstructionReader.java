package dev.tendon.simulator;

import java.util.Arrays;

/** Finds instruction packets in a stream of bytes, and holds the latest. */
final class InstructionReader {
  /** The SDK's limit. No servo is known to take more, so longer packets are dropped. */
  static final int LONGEST = 1024;

  private static final int SHORTEST = 10;

  final byte[] parameters = new byte[LONGEST];
  int id;
  int instruction;
  int count;
  boolean intact;

  private final byte[] raw = new byte[LONGEST];
  private int filled;
  private int recent;

  /** Takes one byte, and returns whether it completed a packet. */
  boolean accept(byte next) {
    if (filled == 0) {
      recent = recent << 8 | (next & 0xFF);
      if (recent == Packets.HEADER) {
        for (; filled < 4; filled++) {
          raw[filled] = (byte) (recent >> (24 - 8 * filled));
        }
      }
      return false;
    }
    raw[filled++] = next;
    if (filled < Packets.PREAMBLE) {
      return false;
    }
    int size = Packets.PREAMBLE + word(raw, 5);
    if (size < SHORTEST || size > LONGEST) {
      abandon();
    } else if (filled == size) {
      decode(size - 2);
      abandon();
      return true;
    }
    return false;
  }

  /** Drops a half-received packet. */
  void abandon() {
    filled = 0;
    recent = 0;
  }

  int octet(int offset) {
    return parameters[offset] & 0xFF;
  }

  int word(int offset) {
    return word(parameters, offset);
  }

  boolean carries(byte[] expected) {
    return Arrays.equals(parameters, 0, count, expected, 0, expected.length);
  }

  private void decode(int end) {
    id = raw[4] & 0xFF;
    instruction = raw[Packets.PREAMBLE] & 0xFF;
    intact = Packets.crc(0, raw, end) == word(raw, end);
    count = 0;
    int lastThree = instruction;
    for (int i = Packets.PREAMBLE + 1; i < end; i++) {
      if (lastThree != Packets.STUFFED_AFTER || raw[i] != (byte) 0xFD) {
        parameters[count++] = raw[i];
      }
      lastThree = (lastThree << 8 | (raw[i] & 0xFF)) & 0xFFFFFF;
    }
  }

  private static int word(byte[] bytes, int offset) {
    return (bytes[offset] & 0xFF) | (bytes[offset + 1] & 0xFF) << 8;
  }
}
