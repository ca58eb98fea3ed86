package dev.tendon.simulator;

import java.util.Arrays;

/** Bytes on their way to the host, in order, in parcels that each arrive at a set time. */
final class ReplyQueue {
  /** As in a real adapter, what a host leaves unread for too long is lost. */
  private static final int CAPACITY = 1 << 16;

  private final Burst bytes = new Burst();
  private int[] sizes = new int[16];
  private long[] dues = new long[16];
  private int first;
  private int end;

  boolean isEmpty() {
    return first == end;
  }

  long nextDue() {
    return dues[first];
  }

  /** Adds a parcel, or with {@code join} makes the last one longer and later. */
  void add(byte[] more, int offset, int length, long due, boolean join) {
    if (length == 0 || bytes.length + length > CAPACITY) {
      return;
    }
    bytes.add(more, offset, length);
    if (!join || isEmpty()) {
      makeRoom();
      sizes[end++] = 0;
    }
    sizes[end - 1] += length;
    dues[end - 1] = due;
  }

  /** Takes from the first parcel, if it has arrived. */
  int take(byte[] into, int offset, int length, long now) {
    if (isEmpty() || now - dues[first] < 0) {
      return 0;
    }
    int count = Math.min(length, sizes[first]);
    System.arraycopy(bytes.bytes, 0, into, offset, count);
    bytes.remove(0, count);
    sizes[first] -= count;
    if (sizes[first] == 0) {
      first++;
    }
    return count;
  }

  private void makeRoom() {
    if (end < sizes.length) {
      return;
    }
    end -= first;
    System.arraycopy(sizes, first, sizes, 0, end);
    System.arraycopy(dues, first, dues, 0, end);
    first = 0;
    if (end > sizes.length / 2) {
      sizes = Arrays.copyOf(sizes, 2 * sizes.length);
      dues = Arrays.copyOf(dues, sizes.length);
    }
  }
}
