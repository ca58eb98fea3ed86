package dev.tendon.formats.yaml;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value of a YAML file that knows its line, so that every refusal names it. */
public final class YamlValue {
  private final String file;
  private final int line;
  private final String name;
  private final @Nullable Object content;

  /** {@code content} is null, a string, or a map or list of further values. */
  YamlValue(String file, int line, String name, @Nullable Object content) {
    this.file = file;
    this.line = line;
    this.name = name;
    this.content = content;
  }

  /** A command-line flag's value, to be checked as a file's is. Its line is 0. */
  public static YamlValue ofFlag(String flag, String value) {
    return new YamlValue(flag, 0, flag, value);
  }

  /** What {@link #plain} gave, to be checked again. All of it counts as on one line. */
  public static YamlValue ofPlain(String file, int line, String name, @Nullable Object plain) {
    Object content = plain == null ? null : plain.toString();
    if (plain instanceof Map<?, ?> mapping) {
      Map<String, YamlValue> entries = new LinkedHashMap<>();
      mapping.forEach(
          (key, value) -> entries.put(key.toString(), ofPlain(file, line, key.toString(), value)));
      content = entries;
    } else if (plain instanceof List<?> list) {
      content = list.stream().map(item -> ofPlain(file, line, name, item)).toList();
    }
    return new YamlValue(file, line, name, content);
  }

  /** The same mapping, less the entry under one key as typed. */
  public YamlValue without(String key) {
    Map<String, YamlValue> rest = new LinkedHashMap<>(entries());
    rest.remove(key);
    return new YamlValue(file, line, name, rest);
  }

  /** The key that the value stands under, as typed, or the flag. */
  public String name() {
    return name;
  }

  public String file() {
    return file;
  }

  /** Counted from 1. In a mapping, it is the key's line. */
  public int line() {
    return line;
  }

  public boolean isEmpty() {
    return content == null;
  }

  public boolean isMapping() {
    return content instanceof Map;
  }

  public boolean isList() {
    return content instanceof List;
  }

  /** The entries under their keys as typed: for mappings whose keys are the user's own names. */
  @SuppressWarnings("unchecked") // The reader builds no other kind of map.
  public Map<String, YamlValue> entries() {
    if (content == null) {
      return Map.of();
    }
    if (content instanceof Map) {
      return (Map<String, YamlValue>) content;
    }
    throw error(name + " must hold 'key: value' entries, not " + Text.quote(content));
  }

  /** The entries under their proper keys, whatever case was typed. Any other key is refused. */
  public Map<String, YamlValue> entries(Collection<String> known) {
    Map<String, YamlValue> proper = new LinkedHashMap<>();
    entries()
        .forEach(
            (typed, value) -> {
              String key = Names.key(typed);
              if (!known.contains(key)) {
                throw value.unknownKey(known);
              }
              if (proper.put(key, value) != null) {
                throw value.error("duplicate key '" + key + "'; give it once");
              }
            });
    return proper;
  }

  private TendonException unknownKey(Collection<String> known) {
    requireWholeKey();
    return error("unknown key " + Text.quote(name) + "; " + Names.suggest(name, known));
  }

  /** Refuses a key that a missing space or a comma has made out of a value. */
  public void requireWholeKey() {
    int colon = name.indexOf(':');
    if (colon >= 0) {
      // What follows the colon is a value, perhaps a secret.
      throw error(
          "unknown key starting "
              + Text.quote(name.substring(0, colon + 1))
              + "; put a space after a key's colon, and quotes around a value with a comma");
    }
    if (isEmpty() && !name.isEmpty() && Character.isDigit(name.charAt(0))) {
      throw error(
          "a comma cuts off "
              + Text.quote(name)
              + "; write numbers with a decimal point and no comma, and put text in quotes");
    }
  }

  /** Maps, lists, text and null, with every alias and merge written out. */
  public @Nullable Object plain() {
    if (isMapping()) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      entries().forEach((key, value) -> entries.put(key, value.plain()));
      return entries;
    }
    return isList() ? items().stream().<@Nullable Object>map(YamlValue::plain).toList() : content;
  }

  @SuppressWarnings("unchecked") // The reader builds no other kind of list.
  public List<YamlValue> items() {
    if (content instanceof List) {
      return (List<YamlValue>) content;
    }
    throw error(name + " must be a list such as [a, b], not " + Text.quote(content));
  }

  public String text() {
    return located(() -> Values.text(present(), name));
  }

  public double number() {
    return located(() -> Values.number(present(), name));
  }

  public long integer(long min, long max) {
    return located(() -> Values.integer(present(), name, min, max));
  }

  public boolean flag() {
    return located(() -> Values.flag(present(), name));
  }

  private Object present() {
    if (content == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, name + " has no value; give it one, or leave the key out");
    }
    return content;
  }

  /** Runs a check, and puts this value's file and line before its refusal. */
  public <T> T located(Supplier<T> check) {
    try {
      return check.get();
    } catch (TendonException e) {
      throw error(e.getMessage());
    }
  }

  public TendonException error(String cause) {
    return error(file, line, cause);
  }

  static TendonException error(String file, int line, String cause) {
    String place = line > 0 ? file + " line " + line : file;
    boolean namesFlag = line == 0 && cause.startsWith(file + " ");
    return new TendonException(
        ErrorCode.BAD_REQUEST, namesFlag ? cause : place + ": " + Text.oneLine(cause));
  }
}
