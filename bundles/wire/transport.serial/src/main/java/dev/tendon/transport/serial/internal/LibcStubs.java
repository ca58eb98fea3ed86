package dev.tendon.transport.serial.internal;

/**
 * The template that {@link ResidentStubs} copies. It must refer to no other class of this bundle.
 */
final class LibcStubs {
  private LibcStubs() {}

  static native int open(byte[] path, int flags);

  static native int close(int descriptor);

  static native int flock(int descriptor, int operation);

  static native int ioctl(int descriptor, long request, long argument);

  static native long read(int descriptor, long buffer, long length);

  static native long write(int descriptor, long buffer, long length);

  static native int ppoll(long descriptors, long count, long timeout, long signals);

  static native long syscall(long number, long first, long second, long third, long fourth);
}
