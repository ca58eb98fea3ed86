package dev.tendon.payloads;

import java.nio.charset.StandardCharsets;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds floods among waiting messages, and sheds them without touching any other message. */
public final class Floods {
  /** By how many messages a queue should grow between two calls of {@link #shed}. */
  public static final int GROWTH = 1024;

  /** More waiting messages of one kind than this are a flood. */
  public static final int MOST_ALIKE = 256;

  private Floods() {}

  /**
   * A message's topic and JSON keys, so a command sets all that an older one of its kind set.
   * Parsing the payload would be too slow to keep up with a flood.
   *
   * @param from where in {@code bytes} the payload starts
   */
  public static String kind(String topic, byte[] bytes, int from) {
    StringBuilder keys = new StringBuilder(topic);
    int start = 0;
    int end = 0;
    boolean quoted = false;
    for (int i = from; i < bytes.length; i++) {
      if (quoted && bytes[i] == '\\') {
        i++;
      } else if (bytes[i] == '"') {
        quoted = !quoted;
        start = quoted ? i : start;
        end = i;
      } else if (!quoted && bytes[i] == ':') {
        keys.append(new String(bytes, start, end - start, StandardCharsets.ISO_8859_1));
        start = end;
      }
    }
    return keys.toString();
  }

  public static boolean hasTransaction(String kind) {
    return kind.toLowerCase(Locale.ROOT).contains("\"transaction");
  }

  /**
   * Removes all but the newest message of each flood, and keeps the order of the rest.
   *
   * @param kindOf gives null for a message that must be kept
   */
  public static <T> void shed(
      Deque<T> waiting, Function<T, @Nullable String> kindOf, Consumer<T> removed) {
    Map<String, Tally> tallies = new HashMap<>();
    for (T message : waiting) {
      String kind = kindOf.apply(message);
      if (kind != null) {
        tallies.computeIfAbsent(kind, any -> new Tally()).total++;
      }
    }
    for (int left = waiting.size(); left > 0; left--) {
      T message = waiting.remove();
      Tally tally = tallies.get(kindOf.apply(message));
      if (tally != null && tally.total > MOST_ALIKE && ++tally.seen < tally.total) {
        removed.accept(message);
      } else {
        waiting.add(message);
      }
    }
  }

  private static final class Tally {
    int total;
    int seen;
  }
}
