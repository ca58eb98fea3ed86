package dev.tendon.transport.serial.internal;

import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/** Works wherever jSerialComm does: reads without blocking, and parks between tries. */
final class ParkingChannel implements Channel {
  private static final long PARK_NANOS = 50_000;
  private static final long ROOM_WAIT_NANOS = 1_000_000;

  private final String address;
  private final SerialPort port;

  ParkingChannel(String address, SerialPort port) {
    this.address = address;
    this.port = port;
  }

  @Override
  public int read(byte[] bytes, int offset, int length, long deadline) throws IOException {
    while (true) {
      long left = deadline - System.nanoTime();
      // A read from an unplugged port just returns nothing. This call fails.
      int waiting = port.bytesAvailable();
      int count = waiting > 0 ? port.readBytes(bytes, Math.min(waiting, length), offset) : waiting;
      if (count < 0) {
        throw Channel.lost(address);
      }
      if (count > 0 || left <= 0) {
        return count;
      }
      LockSupport.parkNanos(Math.min(left, PARK_NANOS));
    }
  }

  @Override
  public int write(byte[] bytes, int offset, int length) throws IOException {
    int count = port.writeBytes(bytes, length, offset);
    if (count > 0) {
      return count;
    }
    if (port.bytesAvailable() < 0) {
      throw Channel.lost(address);
    }
    LockSupport.parkNanos(ROOM_WAIT_NANOS);
    return 0;
  }

  @Override
  public boolean runsAt(int baud) {
    return true;
  }

  @Override
  public void close() {
    // The port is the link's to close.
  }
}
