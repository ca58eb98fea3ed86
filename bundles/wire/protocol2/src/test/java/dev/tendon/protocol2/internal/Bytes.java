package dev.tendon.protocol2.internal;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;

/** Packets made the slow, obvious way, sharing nothing with the code under test. */
final class Bytes {
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();

  private Bytes() {}

  static byte[] hex(String text) {
    return HEX.parseHex(text);
  }

  static String hex(byte[] bytes) {
    return HEX.formatHex(bytes);
  }

  static byte[] of(int... values) {
    byte[] bytes = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      bytes[i] = (byte) values[i];
    }
    return bytes;
  }

  static byte[] join(byte[]... pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(pieces).forEach(all::writeBytes);
    return all.toByteArray();
  }

  static byte[] flip(byte[] bytes, int at, int mask) {
    byte[] copy = bytes.clone();
    copy[at] = (byte) (copy[at] ^ mask);
    return copy;
  }

  static byte[] without(byte[] bytes, int at) {
    return join(Arrays.copyOf(bytes, at), Arrays.copyOfRange(bytes, at + 1, bytes.length));
  }

  static int u16(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) | ((bytes[at + 1] & 0xFF) << 8);
  }

  static byte[] withCrc(byte[] bytes) {
    int crc = 0;
    for (byte value : bytes) {
      for (int bit = 7; bit >= 0; bit--) {
        boolean feedback = (((crc >> 15) ^ (value >> bit)) & 1) != 0;
        crc = ((crc << 1) ^ (feedback ? 0x8005 : 0)) & 0xFFFF;
      }
    }
    return join(bytes, of(crc, crc >> 8));
  }

  static byte[] header(int id, int length) {
    return of(0xFF, 0xFF, 0xFD, 0, id, length, length >> 8);
  }

  static byte[] status(int id, int error, byte[] data) {
    byte[] body = hex(hex(join(of(0x55, error), data)).replace("FF FF FD", "FF FF FD FD"));
    return withCrc(join(header(id, body.length + 2), body));
  }

  static byte[] unstuff(byte[] body) {
    return hex(hex(body).replace("FF FF FD FD", "FF FF FD"));
  }
}
