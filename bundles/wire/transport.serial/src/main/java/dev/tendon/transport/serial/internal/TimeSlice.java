package dev.tendon.transport.serial.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import dev.tendon.libc.Libc;

/**
 * Asks Linux for short turns on the CPU. From 6.12 on, such a thread runs as soon as its reply is
 * in, instead of after another's turn. It needs no privilege, and gets no larger share.
 */
final class TimeSlice {
  private static final long SCHED_SETATTR = Platform.isIntel() ? 314 : 274;
  private static final long SCHED_GETATTR = SCHED_SETATTR + 1;
  private static final long THIS_THREAD = 0;
  private static final int NORMAL_POLICY = 0;
  private static final long SHORTEST_NANOS = 100_000;

  // The layout of struct sched_attr.
  private static final int SIZE = 48;
  private static final int POLICY_AT = 4;
  private static final int RUNTIME_AT = 24;

  private TimeSlice() {}

  /** For the calling thread. It keeps its nice value, and any other policy is left as it is. */
  static void shorten() {
    // Not JNA's Memory, whose cleaner thread could pin this bundle's class loader.
    long address = Native.malloc(SIZE);
    try {
      Pointer attributes = new Pointer(address);
      if (Libc.syscall(SCHED_GETATTR, THIS_THREAD, address, SIZE, 0) == 0
          && attributes.getInt(POLICY_AT) == NORMAL_POLICY) {
        attributes.setLong(RUNTIME_AT, SHORTEST_NANOS);
        // A refusal costs only some jitter.
        Libc.syscall(SCHED_SETATTR, THIS_THREAD, address, 0, 0);
      }
    } finally {
      Native.free(address);
    }
  }
}
