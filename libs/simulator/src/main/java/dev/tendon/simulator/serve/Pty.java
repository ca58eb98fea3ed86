package dev.tendon.simulator.serve;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The servos' end of a Linux pseudo-terminal. One thread uses it at a time. */
final class Pty implements Closeable {
  static final int BUFFER_BYTES = 1 << 16;

  // The layout of struct termios2, and the flags for raw 8N1 at any rate.
  private static final int TERMIOS_BYTES = 44;
  private static final int CONTROL_FLAGS = 8;
  private static final int LEAST_READ = 23;
  private static final int INPUT_SPEED = 36;
  private static final int OUTPUT_SPEED = 40;
  private static final int CS8_CREAD_CLOCAL_BOTHER = 0x30 | 0x80 | 0x800 | 0x1000;

  private static final int POLLFD_BYTES = 8;
  private static final int POLLFD_EVENTS = 4;
  private static final int POLLFD_RESULT = 6;

  /** Memory that both Java and the kernel can reach. */
  private record Block(ByteBuffer bytes, long address) {
    static Block of(int size) {
      ByteBuffer bytes = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
      return new Block(bytes, Pointer.nativeValue(Native.getDirectBufferPointer(bytes)));
    }
  }

  private final Block buffer = Block.of(BUFFER_BYTES);
  private final Block termios = Block.of(TERMIOS_BYTES);
  private final Block polled = Block.of(2 * POLLFD_BYTES);
  private final Block timeout = Block.of(2 * Long.BYTES);
  private final List<Integer> descriptors = new ArrayList<>();
  private final int master;
  private final int slave;
  private final int closings;
  private final Path device;

  Pty(int baud) throws IOException {
    master = keep(PtyLibc.open("/dev/ptmx", PtyLibc.OPEN_TERMINAL));
    check(PtyLibc.unlockpt(master));
    check(-PtyLibc.ptsname_r(master, buffer.address(), BUFFER_BYTES));
    device = Path.of(new Pointer(buffer.address()).getString(0));
    // Held open, or the master would hang up whenever no client is there.
    slave = keep(PtyLibc.open(device.toString(), PtyLibc.OPEN_TERMINAL));
    termios
        .bytes()
        .putInt(CONTROL_FLAGS, CS8_CREAD_CLOCAL_BOTHER)
        .put(LEAST_READ, (byte) 1)
        .putInt(INPUT_SPEED, baud)
        .putInt(OUTPUT_SPEED, baud);
    check(PtyLibc.ioctl(slave, PtyLibc.TCSETS2, termios.address()));
    closings = keep(PtyLibc.inotify_init1(PtyLibc.IN_NONBLOCK_CLOEXEC));
    check(PtyLibc.inotify_add_watch(closings, device.toString(), PtyLibc.IN_CLOSE));
    polled
        .bytes()
        .putInt(0, master)
        .putShort(POLLFD_EVENTS, PtyLibc.POLLIN)
        .putInt(POLLFD_BYTES, closings)
        .putShort(POLLFD_BYTES + POLLFD_EVENTS, PtyLibc.POLLIN);
  }

  Path device() {
    return device;
  }

  /** The rate that the client has set. */
  int baud() {
    PtyLibc.ioctl(slave, PtyLibc.TCGETS2, termios.address());
    return termios.bytes().getInt(OUTPUT_SPEED);
  }

  /** Waits, for under a second, until the client has written; returns whether it has. */
  boolean await(long nanos) {
    timeout.bytes().putLong(0, 0).putLong(Long.BYTES, nanos);
    if (PtyLibc.ppoll(polled.address(), 2, timeout.address(), 0) <= 0) {
      return false;
    }
    if (polled.bytes().getShort(POLLFD_BYTES + POLLFD_RESULT) != 0) {
      // A real port forgets its exclusive mode when a killed client's descriptor closes.
      PtyLibc.read(closings, buffer.address(), BUFFER_BYTES);
      PtyLibc.ioctl(slave, PtyLibc.TIOCNXCL, 0);
    }
    return polled.bytes().getShort(POLLFD_RESULT) != 0;
  }

  int read(byte[] into) {
    int count = (int) Math.max(0, PtyLibc.read(master, buffer.address(), into.length));
    buffer.bytes().get(0, into, 0, count);
    return count;
  }

  /** What does not fit, because the client is not reading, is lost. */
  void write(byte[] bytes, int length) {
    buffer.bytes().put(0, bytes, 0, length);
    PtyLibc.write(master, buffer.address(), length);
  }

  @Override
  public void close() {
    descriptors.forEach(PtyLibc::close);
    descriptors.clear();
  }

  private int keep(int descriptor) throws IOException {
    check(descriptor);
    descriptors.add(descriptor);
    return descriptor;
  }

  private void check(int result) throws IOException {
    if (result < 0) {
      int errno = Native.getLastError();
      close();
      throw new IOException(
          "cannot make a pseudo-terminal (errno " + errno + "); serve on TCP instead");
    }
  }
}
