package dev.tendon.simulator;

import java.util.stream.IntStream;

/**
 * The constants and the checksum of Protocol 2.0, apart from the driver's so that each checks the
 * other.
 */
public final class Packets {
  public static final int BROADCAST = 0xFE;
  public static final int PING = 0x01;
  public static final int READ = 0x02;
  public static final int WRITE = 0x03;
  public static final int REG_WRITE = 0x04;
  public static final int ACTION = 0x05;
  public static final int FACTORY_RESET = 0x06;
  public static final int REBOOT = 0x08;
  public static final int CLEAR = 0x10;
  public static final int BACKUP = 0x20;
  public static final int STATUS = 0x55;
  public static final int SYNC_READ = 0x82;
  public static final int SYNC_WRITE = 0x83;
  public static final int FAST_SYNC_READ = 0x8A;
  public static final int BULK_READ = 0x92;
  public static final int BULK_WRITE = 0x93;
  public static final int FAST_BULK_READ = 0x9A;

  static final int HIGHEST_ID = 252;
  static final int HEADER = 0xFFFFFD00;

  /** Header, ID and length. */
  static final int PREAMBLE = 7;

  /** In a body, these three bytes are followed by an extra {@code FD}. */
  static final int STUFFED_AFTER = 0xFFFFFD;

  private static final int[] CRC_OF_BYTE =
      IntStream.range(0, 256).map(Packets::crcOfByte).toArray();

  private Packets() {}

  /** Carries a checksum, which starts at 0, on over more bytes. */
  static int crc(int before, byte[] bytes, int length) {
    int crc = before;
    for (int i = 0; i < length; i++) {
      crc = ((crc << 8) ^ CRC_OF_BYTE[((crc >> 8) ^ bytes[i]) & 0xFF]) & 0xFFFF;
    }
    return crc;
  }

  private static int crcOfByte(int value) {
    int crc = value << 8;
    for (int bit = 0; bit < 8; bit++) {
      crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x8005;
    }
    return crc & 0xFFFF;
  }
}
