package dev.tendon.terminal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the words of a command line into plain data. */
public final class Words {
  private static final Pattern LITERAL =
      Pattern.compile("true|false|null|-?(0|[1-9]\\d{0,17})(\\.\\d{1,30})?|(?s)[\\[{\"].*");

  private final Deque<String> words;
  private final Function<String, @Nullable Object> valueOf;

  private Words(List<String> words, Function<String, @Nullable Object> valueOf) {
    this.words = new ArrayDeque<>(words);
    this.valueOf = valueOf;
  }

  /** JSON where the word is JSON, else the text itself. */
  public static @Nullable Object value(String word) {
    return LITERAL.matcher(word).matches() ? Json.parse(word) : word;
  }

  /** Text as one word for a shell. */
  public static String forShell(String text) {
    return Text.forShell(text);
  }

  /** One object from any mix of {@code key=value}, {@code key value} and JSON objects. */
  public static Map<String, Object> pairs(
      List<String> words, Function<String, @Nullable Object> valueOf) {
    Words rest = new Words(words, valueOf);
    Map<String, Object> pairs = new LinkedHashMap<>();
    while (!rest.words.isEmpty()) {
      rest.takePairs().forEach((key, value) -> putOnce(pairs, key, value));
    }
    return pairs;
  }

  /**
   * Pairs by servo, from {@code a b torque=on c led red}: pairs go to the servos named just before
   * them.
   *
   * @param isServo tells a servo's name from a key, where the words alone do not
   */
  public static Map<String, Map<String, Object>> pairsByServo(
      List<String> words, Predicate<String> isServo) {
    Words rest = new Words(words, Words::value);
    Map<String, Map<String, Object>> byServo = new LinkedHashMap<>();
    while (!rest.words.isEmpty()) {
      List<String> servos = new ArrayList<>();
      do {
        servos.addAll(rest.takeServos());
      } while (rest.atServo(isServo));
      if (rest.words.isEmpty()) {
        throw refusal(
            "nothing follows " + Text.quote(words.get(words.size() - 1)) + "; add key=value");
      }
      while (!rest.words.isEmpty() && !rest.atServo(isServo)) {
        Map<String, Object> pairs = rest.takePairs();
        for (String servo : servos) {
          Map<String, Object> own = byServo.computeIfAbsent(servo, name -> new LinkedHashMap<>());
          pairs.forEach((key, value) -> putOnce(own, key, value));
        }
      }
    }
    return byServo;
  }

  /** Names by servo, from {@code a b present_position c present_current}. */
  public static Map<String, List<String>> namesByServo(
      List<String> words, Predicate<String> isServo) {
    Map<String, List<String>> byServo = new LinkedHashMap<>();
    List<String> names = new ArrayList<>();
    for (String word : words) {
      if (byServo.isEmpty() || split(word).stream().anyMatch(isServo)) {
        names = names.isEmpty() ? names : new ArrayList<>();
        for (String servo : split(word)) {
          putOnce(byServo, servo, names);
        }
      } else {
        names.addAll(split(word));
      }
    }
    return byServo;
  }

  private boolean atServo(Predicate<String> isServo) {
    List<String> next = words.stream().limit(2).toList();
    if (next.isEmpty() || isPair(next.get(0))) {
      return false;
    }
    return (next.size() == 2 && isPair(next.get(1)))
        || split(next.get(0)).stream().anyMatch(isServo);
  }

  private List<String> takeServos() {
    String word = words.remove();
    if (isPair(word) || split(word).isEmpty()) {
      throw refusal("name the servo first, before " + Text.quote(word));
    }
    return split(word);
  }

  private Map<String, Object> takePairs() {
    String word = words.remove();
    if (word.stripLeading().startsWith("{")) {
      return Values.object(Json.parse(word), "the JSON");
    }
    int equals = word.indexOf('=');
    String key = equals < 0 ? word : word.substring(0, equals);
    String value = equals < 0 ? words.poll() : word.substring(equals + 1);
    if (value == null || value.isEmpty()) {
      throw refusal(Text.quote(key) + " has no value; write it as key=value, with no spaces");
    }
    return Collections.singletonMap(key, valueOf.apply(value));
  }

  private static boolean isPair(String word) {
    return word.contains("=") || word.stripLeading().startsWith("{");
  }

  private static List<String> split(String word) {
    return Arrays.stream(word.split(",")).map(String::strip).filter(s -> !s.isEmpty()).toList();
  }

  private static <V> void putOnce(Map<String, V> map, String key, V value) {
    if (map.containsKey(key)) {
      throw refusal(Text.quote(key) + " is given twice; give it once");
    }
    map.put(key, value);
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
