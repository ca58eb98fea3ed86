package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.util.List;

/** The numbers that Protocol 2.0 fixes. */
final class PacketFormat {
  static final int MAX_ID = 252;
  static final int ID_COUNT = MAX_ID + 1;
  static final int BROADCAST = 0xFE;

  static final int PING = 0x01;
  static final int READ = 0x02;
  static final int WRITE = 0x03;
  static final int REG_WRITE = 0x04;
  static final int ACTION = 0x05;
  static final int FACTORY_RESET = 0x06;
  static final int REBOOT = 0x08;
  static final int CLEAR = 0x10;
  static final int BACKUP = 0x20;
  static final int STATUS = 0x55;
  static final int SYNC_READ = 0x82;
  static final int SYNC_WRITE = 0x83;
  static final int FAST_SYNC_READ = 0x8A;
  static final int BULK_READ = 0x92;
  static final int BULK_WRITE = 0x93;
  static final int FAST_BULK_READ = 0x9A;

  /** {@code FF FF FD 00}. */
  static final int HEADER = 0xFFFFFD00;

  static final int HEADER_SIZE = 4;
  static final int ID_AT = 4;
  static final int LENGTH_AT = 5;
  static final int CODE_AT = 7;
  static final int PARAMETERS_AT = 8;
  static final int CRC_SIZE = 2;
  static final int MIN_SIZE = 10;

  /** The longest packet that servos are known to take. */
  static final int MAX_SIZE = 1024;

  /** A status packet's size without its data. */
  static final int STATUS_OVERHEAD = 11;

  /** Error, ID and CRC around each servo's data in the reply to a fast read. */
  static final int PART_OVERHEAD = 4;

  /** The data in the reply to a ping: model number and firmware version. */
  static final int IDENTITY_LENGTH = 3;

  /** The most data to ask for in one reply. */
  static final int MAX_READ = 1012;

  private static final Outcome[] BY_ERROR_NUMBER = {
    Outcome.OK,
    Outcome.RESULT_FAIL,
    Outcome.INSTRUCTION_ERROR,
    Outcome.CRC_ERROR,
    Outcome.DATA_RANGE_ERROR,
    Outcome.DATA_LENGTH_ERROR,
    Outcome.DATA_LIMIT_ERROR,
    Outcome.ACCESS_ERROR
  };

  private PacketFormat() {}

  static Outcome outcome(int errorByte) {
    int number = errorByte & 0x7F;
    return number < BY_ERROR_NUMBER.length ? BY_ERROR_NUMBER[number] : Outcome.UNKNOWN_ERROR;
  }

  static boolean alert(int errorByte) {
    return (errorByte & 0x80) != 0;
  }

  /** Whether the three bytes before {@code end} call for a stuffed byte. */
  static boolean needsStuffing(byte[] bytes, int end) {
    return bytes[end - 1] == (byte) 0xFD
        && bytes[end - 2] == (byte) 0xFF
        && bytes[end - 3] == (byte) 0xFF;
  }

  static void requireServo(int id) {
    if (id < 0 || id > MAX_ID) {
      throw new IllegalArgumentException("A servo's ID is 0 to " + MAX_ID + ", not " + id);
    }
  }

  /** An address that wrapped round would reach another register. */
  static void requireSpan(Transfer transfer) {
    int address = transfer.address();
    if (address < 0 || transfer.length() < 1 || transfer.length() > 0x10000 - address) {
      throw new IllegalArgumentException(
          transfer.length() + " bytes at " + address + " are not within addresses 0 to 65535");
    }
  }

  /** Whether all transfers cover the same addresses, as the Sync instructions need. */
  static boolean sameSpan(List<Transfer> transfers) {
    for (int i = 1; i < transfers.size(); i++) {
      if (transfers.get(i).address() != transfers.get(0).address()
          || transfers.get(i).length() != transfers.get(0).length()) {
        return false;
      }
    }
    return true;
  }
}
