package dev.tendon.text;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares and checks the names that people type. */
public final class Names {
  private static final Pattern SEPARATORS = Pattern.compile("[\\s\\u00A0_-]+");
  private static final Pattern SAFE =
      Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_-]{0,63}");
  private static final int LONGEST_COMPARED = 64;
  private static final int MOST_LISTED = 12;

  private Names() {}

  /** {@code Goal Position} and {@code goal-position} both become {@code goal_position}. */
  public static String key(String typed) {
    return SEPARATORS.matcher(Text.strip(typed).toLowerCase(Locale.ROOT)).replaceAll("_");
  }

  /**
   * Returns a name that is safe as one level of a topic and as a file name, and refuses any other.
   */
  public static String requireSafe(String name, String what) {
    if (!SAFE.matcher(name).matches() || !name.chars().allMatch(Names::fitsInTopic)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          what
              + " "
              + Text.quote(name)
              + " is not allowed; use up to 64 letters, digits, '-' and '_'");
    }
    return name;
  }

  // The MQTT client takes no character beyond these, full-width letters among them.
  private static boolean fitsInTopic(int character) {
    return character < 0xFDD0 && !Character.isSurrogate((char) character);
  }

  /** The end of a message about an unknown name: the nearest known one, else some of them. */
  public static String suggest(String typed, Collection<String> known) {
    if (known.isEmpty()) {
      return "there are none";
    }
    String key = key(typed.substring(0, Math.min(typed.length(), LONGEST_COMPARED)));
    String nearest =
        Collections.min(
            known,
            Comparator.<String>comparingInt(name -> distanceToStart(key, key(name)))
                .thenComparingInt(name -> distance(key, key(name))));
    int tolerance = Math.min(key.length() - 1, Math.max(2, key.length() / 2));
    if (distanceToStart(key, key(nearest)) <= tolerance) {
      return "did you mean '" + nearest + "'?";
    }
    return "choose from "
        + known.stream().limit(MOST_LISTED).collect(Collectors.joining(", "))
        + (known.size() > MOST_LISTED ? ", ..." : "");
  }

  /** The known name that this is but for its case and one letter. */
  public static Optional<String> misspelt(String typed, Collection<String> known) {
    return known.stream()
        .filter(name -> typed.length() <= LONGEST_COMPARED && distance(key(typed), name) <= 1)
        .findFirst();
  }

  // People often leave out a name's last word, such as its unit.
  private static int distanceToStart(String typed, String name) {
    int lastWord = name.lastIndexOf('_');
    if (typed.length() > 2 && name.startsWith(typed)) {
      return 0;
    }
    return Math.min(
        distance(typed, name),
        lastWord < 0 ? Integer.MAX_VALUE : distance(typed, name.substring(0, lastWord)) + 1);
  }

  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], diagonal) + 1);
      }
    }
    return row[b.length()];
  }
}
