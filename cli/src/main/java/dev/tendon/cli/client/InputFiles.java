package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.terminal.Words;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the files that a command line names. */
public final class InputFiles {
  private static final String STANDARD_INPUT = "standard input";

  private InputFiles() {}

  public static String read(Path file) {
    return Text.decode(bytes(file), String.valueOf(file.getFileName()));
  }

  /** The text in a file, or on standard input for {@code -}. */
  public static String text(String word) {
    return word.equals("-") ? Text.decode(standardInput(), STANDARD_INPUT) : read(Path.of(word));
  }

  /** The CSV in a file, or on standard input for {@code -}. */
  public static String csv(String word) {
    return word.equals("-")
        ? Text.decodeCsv(standardInput(), STANDARD_INPUT)
        : Text.decodeCsv(bytes(Path.of(word)), word);
  }

  private static byte[] bytes(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(Limits.MAX_BYTES + 1);
    } catch (IOException e) {
      throw cannot("read", file, e);
    }
  }

  /** The refusal for a file on which an action, such as {@code read}, has failed. */
  public static TendonException cannot(String action, Path file, IOException failure) {
    String cause =
        failure instanceof NoSuchFileException
            ? "it does not exist"
            : failure instanceof AccessDeniedException ? "no permission" : failure.getMessage();
    return new TendonException(
        ErrorCode.BAD_REQUEST, "cannot " + action + " " + file + ": " + cause);
  }

  /** An operation's arguments from pairs and JSON objects, of which the first may be a file. */
  static Map<String, Object> arguments(List<String> words) {
    boolean fromFile = !words.isEmpty() && isFile(words.get(0));
    Map<String, Object> arguments = new LinkedHashMap<>();
    if (fromFile) {
      arguments.putAll(Values.object(value(words.get(0)), words.get(0)));
    }
    // What is typed after a file wins over it.
    arguments.putAll(Words.pairs(words.subList(fromFile ? 1 : 0, words.size()), InputFiles::value));
    return arguments;
  }

  /** The JSON in {@code @file}, or on standard input for {@code -}; else the word's own value. */
  public static @Nullable Object value(String word) {
    if (!isFile(word)) {
      return Words.value(word);
    }
    String text =
        word.equals("-")
            ? Text.decode(standardInput(), STANDARD_INPUT)
            : read(Path.of(word.substring(1)));
    try {
      return Json.parse(text);
    } catch (TendonException e) {
      String source = word.equals("-") ? STANDARD_INPUT : word.substring(1);
      throw new TendonException(e.code(), source + ": " + e.getMessage());
    }
  }

  public static boolean isFile(String word) {
    return word.equals("-") || (word.startsWith("@") && word.length() > 1);
  }

  private static byte[] standardInput() {
    try {
      return System.in.readNBytes(Limits.MAX_BYTES + 1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
