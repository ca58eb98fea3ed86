package dev.tendon.protocol2.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The replies that one ID may still send.
 *
 * <p>Replies carry no sequence number. Only their order and their shape, which is the length of
 * their data, tell them apart. So a reply is known to answer the newest request only if no older
 * request of that shape is pending. Once it is in, the requests before the oldest that it could
 * answer will get no reply any more.
 */
final class PendingReplies {
  /** The shape of a part of a fast read's reply, which no ordinary reply can be taken for. */
  static final int FAST_PART = -1;

  /** The due time of a reply that says nothing about latency. */
  static final long NEVER_DUE = Long.MAX_VALUE;

  /** The pending requests of one shape. First and last are their numbers in order of sending. */
  private static final class Entry {
    int shape;
    long count;
    long first;
    long last;
    long dueAt;
  }

  // Enough for a reading and the three probes of a resync, so that a timeout makes no garbage.
  private final List<Entry> entries =
      new ArrayList<>(List.of(new Entry(), new Entry(), new Entry(), new Entry()));
  private long requests;
  private long total;

  void add(int shape, long dueAt) {
    Entry entry = find(shape);
    requests++;
    if (entry == null) {
      entry = unused();
      entry.shape = shape;
      entry.first = requests;
    }
    entry.count++;
    entry.last = requests;
    entry.dueAt = dueAt;
    total++;
  }

  /** Takes a reply of this shape off the list, with the requests that it shows to be lost. */
  void match(int shape) {
    Entry matched = find(shape);
    if (matched == null) {
      return;
    }
    matched.count--;
    total--;
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      if (entry.last < matched.first) {
        total -= entry.count;
        entry.count = 0;
      }
    }
  }

  /** An error without data could answer any request, so it counts only if just one is pending. */
  void matchRefusal() {
    for (int i = 0; total == 1 && i < entries.size(); i++) {
      total -= entries.get(i).count;
      entries.get(i).count = 0;
    }
  }

  long total() {
    return total;
  }

  long count(int shape) {
    Entry entry = find(shape);
    return entry == null ? 0 : entry.count;
  }

  /** When the newest pending request of this shape should have been answered. */
  long dueAt(int shape) {
    Entry entry = find(shape);
    return entry == null ? NEVER_DUE : entry.dueAt;
  }

  /** The number of the oldest pending request of this shape. A reply clears all before it. */
  long oldestRequest(int shape) {
    Entry entry = find(shape);
    return entry == null ? Long.MAX_VALUE : entry.first;
  }

  private @Nullable Entry find(int shape) {
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      if (entry.count > 0 && entry.shape == shape) {
        return entry;
      }
    }
    return null;
  }

  // The list stays short: while anything is pending, only a few fixed shapes are asked for.
  private Entry unused() {
    for (int i = 0; i < entries.size(); i++) {
      if (entries.get(i).count == 0) {
        return entries.get(i);
      }
    }
    Entry entry = new Entry();
    entries.add(entry);
    return entry;
  }
}
