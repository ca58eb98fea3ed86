package dev.tendon.safety.internal;

import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * What a latch leaves for its successor in the same process: the time of the last beat, and a stop
 * that the disk may not have taken. It is plain text, so it pins no class loader.
 */
final class LatchHandover {
  private final Properties store;
  private final String beatKey;
  private final String reasonKey;

  LatchHandover(Properties store, Path home) {
    this.store = store;
    beatKey = "tendon.safety.beat:" + home;
    reasonKey = "tendon.safety.reason:" + home;
  }

  void leave(OptionalLong lastBeatNanos, @Nullable String reason) {
    lastBeatNanos.ifPresent(nanos -> store.setProperty(beatKey, Long.toString(nanos)));
    if (reason != null) {
      store.setProperty(reasonKey, reason);
    }
  }

  OptionalLong takeLastBeat() {
    return store.remove(beatKey) instanceof String nanos
        ? OptionalLong.of(Long.parseLong(nanos))
        : OptionalLong.empty();
  }

  @Nullable String takeReason() {
    return (String) store.remove(reasonKey);
  }
}
