package dev.tendon.protocol2.internal;

/** CRC-16 with polynomial 0x8005, most significant bit first, starting from 0. */
final class Crc {
  private static final char[] TABLE = new char[256];

  static {
    for (int value = 0; value < TABLE.length; value++) {
      int crc = value << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x8005);
      }
      TABLE[value] = (char) crc;
    }
  }

  private Crc() {}

  static int update(int crc, byte[] bytes, int from, int to) {
    for (int i = from; i < to; i++) {
      crc = step(crc, bytes[i]);
    }
    return crc;
  }

  /** The running CRC once {@code crc} itself has been sent, low byte first. */
  static int after(int crc) {
    return step(step(crc, crc), crc >> 8);
  }

  private static int step(int crc, int value) {
    return ((crc << 8) ^ TABLE[((crc >> 8) ^ value) & 0xFF]) & 0xFFFF;
  }
}
