package dev.tendon.transport.serial.internal;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;

/** The system calls of 64-bit Linux. Pointers go as numbers, so that a call makes no garbage. */
final class Libc {
  /** Read and write, not as a controlling terminal, never blocking, closed on exec. */
  static final int OPEN_FLAGS = 0x2 | 0x100 | 0x800 | 0x80000;

  /** Exclusive, and without waiting. */
  static final int LOCK_NOW = 2 | 4;

  static final int UNLOCK = 8;
  static final short POLLIN = 0x1;
  static final short POLLOUT = 0x4;

  /** POLLERR, POLLHUP and POLLNVAL. */
  static final int POLL_FAILED = 0x8 | 0x10 | 0x20;

  static final long TIOCEXCL = 0x540C;
  static final long TIOCNXCL = 0x540D;
  static final long TCGETS2 = 0x802C542AL;

  static {
    // The process's own symbols: a library opened by name would be cached under our class loader.
    Native.register(Libc.class, NativeLibrary.getProcess());
  }

  private Libc() {}

  static boolean works() {
    return Platform.is64Bit() && getpid() > 0;
  }

  private static native int getpid();

  static native int open(byte[] path, int flags);

  static native int close(int descriptor);

  static native int flock(int descriptor, int operation);

  static native int ioctl(int descriptor, long request, long argument);

  static native long read(int descriptor, long buffer, long length);

  static native long write(int descriptor, long buffer, long length);

  static native int ppoll(long descriptors, long count, long timeout, long signals);
}
