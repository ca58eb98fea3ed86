package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A controller's newest outputs. One thread at a time writes them, without waiting or making
 * garbage, and any thread reads a whole set from one update.
 */
final class OutputBuffer {
  private static final String TIME = "time_ms";

  private final List<String> keys;
  // Two sets take turns, so a writer that is held up half way leaves the other whole.
  private final AtomicLongArray slots;
  private final AtomicLong written = new AtomicLong();

  OutputBuffer(List<String> keys) {
    if (keys.contains(TIME) || Set.copyOf(keys).size() < keys.size()) {
      throw new TendonException(
          ErrorCode.INTERNAL_ERROR,
          "a controller's outputs must differ from each other and from " + TIME + ": " + keys);
    }
    this.keys = keys;
    slots = new AtomicLongArray(2 * (keys.size() + 1));
  }

  void write(long timeMs, double[] values) {
    int start = startOf(written.get() + 1);
    slots.set(start, timeMs);
    for (int i = 0; i < values.length; i++) {
      slots.set(start + 1 + i, Double.doubleToRawLongBits(values[i]));
    }
    written.incrementAndGet();
  }

  Optional<Map<String, Object>> read() {
    long[] copy = new long[keys.size() + 1];
    long count;
    do {
      count = written.get();
      for (int i = 0; i < copy.length; i++) {
        copy[i] = slots.get(startOf(count) + i);
      }
    } while (written.get() != count);
    if (count == 0) {
      return Optional.empty();
    }
    Map<String, Object> state = new LinkedHashMap<>();
    state.put(TIME, copy[0]);
    for (int i = 0; i < keys.size(); i++) {
      state.put(keys.get(i), Double.longBitsToDouble(copy[i + 1]));
    }
    return Optional.of(state);
  }

  private int startOf(long count) {
    return (int) (count & 1) * (keys.size() + 1);
  }
}
