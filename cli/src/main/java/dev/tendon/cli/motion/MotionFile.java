package dev.tendon.cli.motion;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.cli.client.InputFiles;
import dev.tendon.formats.json.Json;
import dev.tendon.formats.yaml.Yaml;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.terminal.Words;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A trajectory or a sequence as people save it: JSON, YAML, or what ROS has printed. */
public final class MotionFile {
  private static final Pattern JSON = Pattern.compile("[\\s\\[]*\\{\\s*\"");
  private static final Pattern LITERAL =
      Pattern.compile("true|false|-?(0|[1-9]\\d{0,17})(\\.\\d{1,30})?");
  private static final Pattern SEPARATOR = Pattern.compile("---\\s*(#.*)?");
  // What `ros2 topic echo` prints between its messages.
  private static final Pattern ROS_NOTICE =
      Pattern.compile(
          "WARNING: topic .*|A message was lost!*|\\s+total count.*|\\[(INFO|WARN)] \\[.*");

  private final String source;
  private final List<Object> documents = new ArrayList<>();

  MotionFile(String text, String source) {
    this.source = source;
    if (JSON.matcher(text).lookingAt()) {
      try {
        documents.add(Objects.requireNonNull(Json.parse(text)));
      } catch (TendonException e) {
        throw new TendonException(e.code(), source + ": " + e.getMessage());
      }
      return;
    }
    StringBuilder document = new StringBuilder();
    int lines = 0;
    for (String line : (text + "\n---").lines().toList()) {
      lines++;
      if (SEPARATOR.matcher(line).matches()) {
        add(Yaml.parse(document.toString(), source));
        // Empty lines keep an error's line number true.
        document = new StringBuilder("\n".repeat(lines));
      } else {
        boolean directive = line.startsWith("%YAML");
        document.append(directive || ROS_NOTICE.matcher(line).matches() ? "" : line).append('\n');
      }
    }
  }

  /** {@code word} is a path, with or without {@code @}, or {@code -} for standard input. */
  public static MotionFile read(String word) {
    String path = word.replaceFirst("^@", "");
    return new MotionFile(InputFiles.text(path), path.equals("-") ? "standard input" : path);
  }

  private void add(YamlValue document) {
    Object data = plain(document);
    if (data != null) {
      documents.add(data);
    }
  }

  /** With numbers and booleans as JSON has them, which is what a plugin's planner expects. */
  private static @Nullable Object plain(YamlValue value) {
    if (value.isMapping()) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      value
          .entries()
          .forEach(
              (key, entry) -> {
                entry.requireWholeKey();
                entries.put(key, plain(entry));
              });
      return entries;
    }
    if (value.isList()) {
      return value.items().stream().<@Nullable Object>map(MotionFile::plain).toList();
    }
    return value.plain() instanceof String text && LITERAL.matcher(text).matches()
        ? Words.value(text)
        : value.plain();
  }

  /** The arguments of {@code sequence}. A bare list is its steps. */
  public Map<String, Object> sequence() {
    if (documents.size() != 1) {
      throw refusal(
          documents.isEmpty()
              ? "it is empty; give steps"
              : "it has several documents; remove the --- between them");
    }
    Object only = documents.get(0);
    return new LinkedHashMap<>(
        only instanceof List ? Map.of("steps", only) : Values.object(only, source));
  }

  /**
   * The arguments of {@code trajectory}, for each message that is to be played.
   *
   * @param which a message's number or {@code all}; null where there must be just one
   */
  public List<Map<String, Object>> trajectories(@Nullable Object which) {
    List<Map<String, Object>> messages = new ArrayList<>();
    try {
      for (Object document : documents) {
        Map<String, Object> message = Values.object(document, "a message");
        if (!RosTrajectory.isMessageInfo(message)) {
          messages.add(RosTrajectory.toArguments(message));
        }
      }
    } catch (TendonException e) {
      throw refusal(
          (documents.size() > 1 ? "message " + (messages.size() + 1) + ": " : "") + e.getMessage());
    }
    if (messages.isEmpty()) {
      throw refusal("there is no trajectory in it");
    }
    if ("all".equals(which)) {
      return messages;
    }
    if (which != null) {
      return List.of(messages.get((int) Values.integer(which, "message", 1, messages.size()) - 1));
    }
    // A publisher that repeats itself means one motion.
    if (messages.stream().distinct().count() > 1) {
      throw refusal(
          "it has %d messages; add message=N to play one, or message=all to play them in turn"
              .formatted(messages.size()));
    }
    return messages.subList(0, 1);
  }

  private TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, source + ": " + message);
  }
}
