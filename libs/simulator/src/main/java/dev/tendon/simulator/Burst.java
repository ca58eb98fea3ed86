package dev.tendon.simulator;

import java.util.Arrays;

/** The bytes that one sender puts on the line in one go; reused, and grown as needed. */
final class Burst {
  byte[] bytes = new byte[256];
  int length;

  /** Becomes a status packet. */
  void status(int id, int error, byte[] data, int count) {
    header(id, 0);
    add(error);
    int lastThree = error;
    for (int i = 0; i < count; i++) {
      add(data[i]);
      lastThree = (lastThree << 8 | (data[i] & 0xFF)) & 0xFFFFFF;
      if (lastThree == Packets.STUFFED_AFTER) {
        add(0xFD);
      }
    }
    int stated = length + 2 - Packets.PREAMBLE;
    bytes[5] = (byte) stated;
    bytes[6] = (byte) (stated >> 8);
    addWord(Packets.crc(0, bytes, length));
  }

  /** Becomes the start of a status packet, up to its instruction code. */
  void header(int id, int statedLength) {
    length = 0;
    for (int shift = 24; shift >= 0; shift -= 8) {
      add(Packets.HEADER >> shift);
    }
    add(id);
    addWord(statedLength);
    add(Packets.STATUS);
  }

  /** Adds a servo's part of a fast read, and returns the packet's checksum up to its end. */
  int addFastPart(int crcBefore, int id, int error, byte[] data, int count) {
    add(error);
    add(id);
    add(data, 0, count);
    addWord(Packets.crc(crcBefore, bytes, length));
    return Packets.crc(crcBefore, bytes, length);
  }

  void add(int octet) {
    reserve(1);
    bytes[length++] = (byte) octet;
  }

  void add(byte[] more, int offset, int count) {
    reserve(count);
    System.arraycopy(more, offset, bytes, length, count);
    length += count;
  }

  void remove(int offset, int count) {
    length -= count;
    System.arraycopy(bytes, offset + count, bytes, offset, length - offset);
  }

  private void addWord(int word) {
    add(word);
    add(word >> 8);
  }

  private void reserve(int count) {
    if (length + count > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + count));
    }
  }
}
