package dev.tendon.web.internal.monitor;

import dev.tendon.api.robot.LineTap;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Carries a line's bytes from its bus thread to one reader. Writing never waits and makes no
 * garbage; what does not fit is dropped and counted.
 */
final class ChunkRing implements LineTap {
  private static final int SLOT_BYTES = 64;

  /** Takes the chunks in order. */
  interface Sink {
    void accept(boolean sent, long timeMs, byte[] bytes);
  }

  private final byte[] data;
  private final int[] lengths;
  private final boolean[] directions;
  private final long[] times;
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong read = new AtomicLong();
  private final AtomicLong droppedBytes = new AtomicLong();

  ChunkRing(int slots) {
    data = new byte[slots * SLOT_BYTES];
    lengths = new int[slots];
    directions = new boolean[slots];
    times = new long[slots];
  }

  @Override
  public void bytes(boolean sent, byte[] bytes, int offset, int length) {
    long next = written.get();
    if (next + (length + SLOT_BYTES - 1) / SLOT_BYTES - read.get() > lengths.length) {
      droppedBytes.addAndGet(length);
      return;
    }
    long now = System.currentTimeMillis();
    for (int done = 0; done < length; done += SLOT_BYTES) {
      int slot = (int) (next++ % lengths.length);
      lengths[slot] = Math.min(SLOT_BYTES, length - done);
      directions[slot] = sent;
      times[slot] = now;
      System.arraycopy(bytes, offset + done, data, slot * SLOT_BYTES, lengths[slot]);
    }
    written.set(next);
  }

  void drain(Sink sink) {
    long end = written.get();
    for (long next = read.get(); next < end; next++) {
      int slot = (int) (next % lengths.length);
      int start = slot * SLOT_BYTES;
      sink.accept(
          directions[slot], times[slot], Arrays.copyOfRange(data, start, start + lengths[slot]));
    }
    read.set(end);
  }

  long droppedBytes() {
    return droppedBytes.get();
  }
}
