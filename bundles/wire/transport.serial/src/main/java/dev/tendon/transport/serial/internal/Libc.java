package dev.tendon.transport.serial.internal;

import com.sun.jna.Platform;
import java.lang.invoke.MethodHandle;
import java.util.Map;
import java.util.Objects;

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

  private static final Map<String, MethodHandle> STUBS = ResidentStubs.bind();
  private static final MethodHandle OPEN = stub("open");
  private static final MethodHandle CLOSE = stub("close");
  private static final MethodHandle FLOCK = stub("flock");
  private static final MethodHandle IOCTL = stub("ioctl");
  private static final MethodHandle READ = stub("read");
  private static final MethodHandle WRITE = stub("write");
  private static final MethodHandle PPOLL = stub("ppoll");
  private static final MethodHandle SYSCALL = stub("syscall");

  private Libc() {}

  /** The first call binds the methods, and throws a {@link LinkageError} if it cannot. */
  static boolean works() {
    return Platform.is64Bit();
  }

  static int open(byte[] path, int flags) {
    try {
      return (int) OPEN.invokeExact(path, flags);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static int close(int descriptor) {
    try {
      return (int) CLOSE.invokeExact(descriptor);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static int flock(int descriptor, int operation) {
    try {
      return (int) FLOCK.invokeExact(descriptor, operation);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static int ioctl(int descriptor, long request, long argument) {
    try {
      return (int) IOCTL.invokeExact(descriptor, request, argument);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static long read(int descriptor, long buffer, long length) {
    try {
      return (long) READ.invokeExact(descriptor, buffer, length);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static long write(int descriptor, long buffer, long length) {
    try {
      return (long) WRITE.invokeExact(descriptor, buffer, length);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static int ppoll(long descriptors, long count, long timeout, long signals) {
    try {
      return (int) PPOLL.invokeExact(descriptors, count, timeout, signals);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static long syscall(long number, long first, long second, long third, long fourth) {
    try {
      return (long) SYSCALL.invokeExact(number, first, second, third, fourth);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  private static MethodHandle stub(String name) {
    return Objects.requireNonNull(STUBS.get(name));
  }
}
