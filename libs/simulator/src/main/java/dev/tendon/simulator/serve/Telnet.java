package dev.tendon.simulator.serve;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** What a serial server in telnet mode does to a binary stream. */
final class Telnet {
  private static final int IAC = 0xFF;
  private static final int FIRST_OPTION_VERB = 0xFB;

  /** Bytes of a command still to swallow; -1 straight after an IAC. */
  private int swallow;

  /** WILL suppress go-ahead, WILL echo, DON'T echo, DO binary. */
  static byte[] greeting() {
    return HexFormat.of().parseHex("fffb03fffb01fffe01fffd00");
  }

  static void escape(byte[] bytes, int length, ByteBuffer into) {
    for (int i = 0; i < length; i++) {
      into.put(bytes[i]);
      if (bytes[i] == (byte) IAC) {
        into.put(bytes[i]);
      }
    }
  }

  /** Takes the commands out, in place, and returns the new length. */
  int unescape(byte[] bytes, int length) {
    int kept = 0;
    for (int i = 0; i < length; i++) {
      int octet = bytes[i] & 0xFF;
      if (swallow > 0) {
        swallow--;
      } else if (swallow < 0 && octet != IAC) {
        swallow = octet >= FIRST_OPTION_VERB ? 1 : 0;
      } else if (swallow == 0 && octet == IAC) {
        swallow = -1;
      } else {
        swallow = 0;
        bytes[kept++] = bytes[i];
      }
    }
    return kept;
  }
}
