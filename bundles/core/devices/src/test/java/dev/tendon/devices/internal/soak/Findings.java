package dev.tendon.devices.internal.soak;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a run has found, each with what led up to it, and its tallies. Any thread may use it. */
final class Findings {
  private static final int REMEMBERED = 4000;
  private static final int SHOWN = 45;

  private record Note(long millis, String servo, String text) {}

  private final long seed;
  private final long start = System.nanoTime();
  private final Deque<Note> notes = new ArrayDeque<>();
  private final List<String> faults = new ArrayList<>();
  private final Map<String, Long> tallies = new TreeMap<>();

  Findings(long seed) {
    this.seed = seed;
  }

  /** {@code servo} is empty for what concerns the whole bus. */
  synchronized void note(String servo, String text) {
    if (notes.size() == REMEMBERED) {
      notes.removeFirst();
    }
    notes.add(new Note((System.nanoTime() - start) / 1_000_000, servo, text));
  }

  /** Keeps the first fault alone, since the rest mostly follow from it. */
  synchronized void fault(String servo, String text) {
    if (faults.isEmpty()) {
      note(servo, "FAULT");
      List<String> story =
          notes.stream()
              .filter(note -> note.servo().isEmpty() || note.servo().equals(servo))
              .map(note -> "  " + note.millis() + " ms " + note.text())
              .toList();
      faults.add(
          "seed "
              + seed
              + ": "
              + servo
              + " "
              + text
              + "\n"
              + String.join("\n", story.subList(Math.max(0, story.size() - SHOWN), story.size())));
    }
  }

  synchronized List<String> faults() {
    return List.copyOf(faults);
  }

  synchronized void tally(String what, long count) {
    tallies.merge(what, count, Long::sum);
  }

  synchronized long count(String what) {
    return tallies.getOrDefault(what, 0L);
  }

  synchronized Map<String, Long> tallies() {
    return new TreeMap<>(tallies);
  }
}
