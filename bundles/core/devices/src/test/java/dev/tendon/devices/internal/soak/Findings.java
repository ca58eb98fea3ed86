package dev.tendon.devices.internal.soak;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a run has found, with what led up to it, and its tallies. */
final class Findings {
  private static final int REMEMBERED = 4000;
  private static final int SHOWN = Integer.getInteger("tendon.soak.story", 45);

  private record Note(long nanos, String servo, String text) {}

  private final long seed;
  private final LongSupplier clock;
  private final Deque<Note> notes = new ArrayDeque<>();
  private final Map<String, Long> tallies = new TreeMap<>();
  private @Nullable String fault;
  private long wireDigest;

  Findings(long seed, LongSupplier clock) {
    this.seed = seed;
    this.clock = clock;
  }

  /** {@code servo} is empty for what concerns the whole node. */
  void note(String servo, String text) {
    if (notes.size() == REMEMBERED) {
      notes.removeFirst();
    }
    notes.add(new Note(clock.getAsLong(), servo, text));
  }

  /** Notes something that the run brings about, and counts it. */
  void happened(String servo, String what) {
    note(servo, "* " + what);
    tally(what, 1);
  }

  /** Keeps the first fault alone, since the rest mostly follow from it. */
  void fault(String servo, String text) {
    if (fault == null) {
      note(servo, "FAULT");
      List<String> story =
          notes.stream()
              .filter(note -> note.servo().isEmpty() || note.servo().equals(servo))
              .map(
                  note ->
                      String.format(Locale.ROOT, "  %.1f ms %s", note.nanos() / 1e6, note.text()))
              .toList();
      fault =
          "seed "
              + seed
              + ": "
              + servo
              + " "
              + text
              + "\n"
              + String.join("\n", story.subList(Math.max(0, story.size() - SHOWN), story.size()));
    }
  }

  Optional<String> fault() {
    return Optional.ofNullable(fault);
  }

  void tally(String what, long count) {
    tallies.merge(what, count, Long::sum);
  }

  Map<String, Long> tallies() {
    return tallies;
  }

  void sent(byte[] bytes, int offset, int length) {
    wireDigest = 31 * wireDigest + clock.getAsLong();
    for (int i = offset; i < offset + length; i++) {
      wireDigest = 31 * wireDigest + bytes[i];
    }
  }

  /** A hash of every byte that the node has sent, and of when it did. */
  long wireDigest() {
    return wireDigest;
  }
}
