package dev.tendon.safety.internal;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What a latch leaves for its successor in a swap. It is newer than the file, which may not have
 * taken the last change.
 *
 * @param reason null unless a stop is latched
 */
record LatchHandover(@Nullable String reason, long stops, OptionalLong lastBeatNanos) {
  private static final String REASON = "safety.reason";
  private static final String STOPS = "safety.stops";
  private static final String BEAT = "safety.beat";

  /** Empty when the node starts. */
  static Optional<LatchHandover> takeFrom(Map<String, String> store) {
    String stops = store.remove(STOPS);
    String beat = store.remove(BEAT);
    String reason = store.remove(REASON);
    if (stops == null) {
      return Optional.empty();
    }
    return Optional.of(
        new LatchHandover(
            reason,
            Long.parseLong(stops),
            beat == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(beat))));
  }

  void leaveIn(Map<String, String> store) {
    store.compute(REASON, (key, old) -> reason);
    store.compute(
        BEAT,
        (key, old) -> lastBeatNanos.isPresent() ? Long.toString(lastBeatNanos.getAsLong()) : null);
    store.put(STOPS, Long.toString(stops));
  }
}
