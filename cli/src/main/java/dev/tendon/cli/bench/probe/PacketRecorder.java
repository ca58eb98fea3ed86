package dev.tendon.cli.bench.probe;

import dev.tendon.api.robot.LineTap;
import java.nio.ByteBuffer;

/**
 * Keeps what a bus sends, at the cost of a clock reading and a copy. Each write becomes its time (8
 * bytes), its length (4) and its bytes. When it is full, later writes are dropped.
 */
final class PacketRecorder implements LineTap {
  private final ByteBuffer writes;

  PacketRecorder(int capacity) {
    writes = ByteBuffer.allocateDirect(capacity);
  }

  @Override
  public synchronized void bytes(boolean sent, byte[] bytes, int offset, int length) {
    if (!sent) {
      return;
    }
    if (writes.remaining() < Long.BYTES + Integer.BYTES + length) {
      writes.limit(writes.position());
    } else {
      writes.putLong(System.nanoTime()).putInt(length).put(bytes, offset, length);
    }
  }

  synchronized void rewind() {
    writes.clear();
  }

  /** What it holds now, which stays valid until it is rewound. */
  synchronized ByteBuffer recorded() {
    return writes.asReadOnlyBuffer().flip();
  }
}
