package dev.tendon.ports;

/** Tells from the first bytes of a stream whether its sender is negotiating telnet options. */
public final class TelnetGreeting {
  public static final String DIAGNOSIS =
      "The serial server speaks telnet (RFC 2217), which garbles packets; set its port to raw TCP"
          + " (in ser2net, 'accepter: tcp,PORT' without 'telnet')";

  private static final int COMMAND = 0xFF;
  private static final int WILL = 0xFB;
  private static final int DO = 0xFD;
  private static final int DONT = 0xFE;
  private static final int LAST_OPTION = 49;

  private final int[] first = new int[4];
  private int count;

  public void add(byte value) {
    if (count < first.length) {
      first[count++] = value & 0xFF;
    }
  }

  /** Whether further bytes would change nothing. */
  public boolean decided() {
    return count == first.length;
  }

  public boolean seen() {
    if (count < 3
        || first[0] != COMMAND
        || first[1] < WILL
        || first[1] > DONT
        || first[2] > LAST_OPTION) {
      return false;
    }
    // FF FD 00 is also a packet header that lost a byte, but then a servo's ID follows.
    return first[1] != DO || first[2] != 0 || (decided() && first[3] == COMMAND);
  }

  public void reset() {
    count = 0;
  }
}
