package dev.tendon.simulator.serve;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/** The Linux calls behind a pseudo-terminal. Pointers go as numbers, so a call makes no garbage. */
final class PtyLibc {
  /** O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC. */
  static final int OPEN_TERMINAL = 0x2 | 0x100 | 0x800 | 0x80000;

  static final int IN_NONBLOCK_CLOEXEC = 0x800 | 0x80000;
  static final int IN_CLOSE = 0x8 | 0x10;
  static final short POLLIN = 1;
  static final int PR_SET_TIMERSLACK = 29;
  static final long TIOCNXCL = 0x540D;
  static final long TCGETS2 = 0x802C542AL;
  static final long TCSETS2 = 0x402C542BL;

  static {
    Native.register(Platform.C_LIBRARY_NAME);
  }

  private PtyLibc() {}

  static native int open(String path, int flags);

  static native int close(int descriptor);

  static native int unlockpt(int descriptor);

  static native int ptsname_r(int descriptor, long name, long size);

  static native long read(int descriptor, long buffer, long count);

  static native long write(int descriptor, long buffer, long count);

  static native int ioctl(int descriptor, long request, long argument);

  static native int ppoll(long descriptors, long count, long timeout, long signals);

  static native int prctl(int option, long value, long third, long fourth, long fifth);

  static native int inotify_init1(int flags);

  static native int inotify_add_watch(int descriptor, String path, int mask);
}
