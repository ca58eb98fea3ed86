package dev.tendon.web.internal.monitor;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.function.Consumer;

/** Cuts one direction of a line into Protocol 2.0 packets, and the stray bytes between them. */
final class Framer {
  static final int HEADER_BYTES = 7;
  private static final byte[] MARK = {(byte) 0xFF, (byte) 0xFF, (byte) 0xFD, 0};
  private static final int LONGEST_PIECE = 4096;
  private static final int CRC_POLYNOMIAL = 0x8005;

  private final Consumer<byte[]> pieces;
  private final byte[] buffer = new byte[LONGEST_PIECE];
  private int size;

  Framer(Consumer<byte[]> pieces) {
    this.pieces = pieces;
  }

  void add(byte[] bytes) {
    for (byte next : bytes) {
      buffer[size++] = next;
      if (size == buffer.length || isWhole(buffer, size)) {
        flush();
      } else if (size > MARK.length
          && !isMarked(buffer, 0)
          && isMarked(buffer, size - MARK.length)) {
        size -= MARK.length;
        flush();
        add(MARK);
      }
    }
  }

  /** Hands over what has come, as no more of it will. */
  void flush() {
    if (size > 0) {
      pieces.accept(Arrays.copyOf(buffer, size));
      size = 0;
    }
  }

  /** Whether these bytes start as a packet does, and are as many as they say. */
  static boolean isWhole(byte[] bytes, int size) {
    return size >= HEADER_BYTES + 3 && isMarked(bytes, 0) && size == HEADER_BYTES + word(bytes, 5);
  }

  static boolean crcFits(byte[] packet) {
    int crc = 0;
    for (int i = 0; i < packet.length - 2; i++) {
      crc ^= (packet[i] & 0xFF) << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = ((crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : CRC_POLYNOMIAL)) & 0xFFFF;
      }
    }
    return crc == word(packet, packet.length - 2);
  }

  /** What lies between the instruction code and the CRC. */
  static byte[] parameters(byte[] packet, boolean stuffed) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = HEADER_BYTES + 1; i < packet.length - 2; i++) {
      if (!stuffed || i < HEADER_BYTES + 3 || !Arrays.equals(packet, i - 3, i, MARK, 0, 3)) {
        out.write(packet[i]);
      }
    }
    return out.toByteArray();
  }

  private static boolean isMarked(byte[] bytes, int at) {
    return Arrays.equals(bytes, at, at + MARK.length, MARK, 0, MARK.length);
  }

  private static int word(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) | (bytes[at + 1] & 0xFF) << 8;
  }
}
