package dev.tendon.text;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decodes users' text, and quotes it safely in messages. */
public final class Text {
  private static final int QUOTE_LENGTH = 60;
  private static final int MESSAGE_LENGTH = 600;
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");
  private static final Pattern SHELL_WORD = Pattern.compile("[\\w@%+=:,./-]+");

  private Text() {}

  /** Reads a file of at most 1 MiB as {@link #decode} does. */
  public static String read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return decode(in.readNBytes(Limits.MAX_BYTES + 1), String.valueOf(file.getFileName()));
    }
  }

  /**
   * Decodes UTF-8 or UTF-16, with or without a byte-order mark, and turns every line end into a
   * newline.
   *
   * @param what names the text in an error
   */
  public static String decode(byte[] bytes, String what) {
    return decode(bytes, charsetOf(bytes), what);
  }

  /** As {@link #decode}, but also takes Windows-1252, in which spreadsheets save CSV. */
  public static String decodeCsv(byte[] bytes, String what) {
    try {
      return decode(bytes, what);
    } catch (TendonException e) {
      // A byte-order mark settles the encoding, so such a file is damaged.
      if (!charsetOf(bytes).equals(StandardCharsets.UTF_8)
          || new String(bytes, StandardCharsets.UTF_8).startsWith("\uFEFF")) {
        throw e;
      }
      return decode(bytes, Charset.forName("windows-1252"), what);
    }
  }

  private static String decode(byte[] bytes, Charset charset, String what) {
    if (bytes.length > Limits.MAX_BYTES) {
      throw Limits.tooLarge(what);
    }
    // Nearly every command is one line of ASCII, and a stream of them must cost little.
    String plain = new String(bytes, StandardCharsets.ISO_8859_1);
    if (isPrintableAscii(plain)) {
      return plain;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    String text;
    try {
      text = charset.newDecoder().decode(in).toString();
    } catch (CharacterCodingException e) {
      long line = (new String(bytes, 0, in.position(), charset) + "?").lines().count();
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          what + " line " + line + ": not valid " + charset + " text; save or send it as UTF-8");
    }
    return withPlainLines(text);
  }

  /** Without a byte-order mark, and with a newline for every line end. */
  public static String withPlainLines(String text) {
    return (text.startsWith("\uFEFF") ? text.substring(1) : text)
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  /** UTF-8 or UTF-16, which without a mark a zero gives away: these formats start in ASCII. */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    if ((bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    if ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) || bytes[1] == 0) {
      return StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }

  /** A user's value for a message: short, on one line, and with no control characters. */
  public static String quote(@Nullable Object value) {
    if (value instanceof Map) {
      return "an object";
    }
    if (value instanceof List) {
      return "a list";
    }
    String text = printable(String.valueOf(value), QUOTE_LENGTH);
    return value instanceof String ? "'" + text + "'" : text;
  }

  /** Text as one word for a shell. */
  public static String forShell(String text) {
    return SHELL_WORD.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  /** A message that may hold users' text, made fit for one line of a log or terminal. */
  public static String oneLine(String message) {
    return printable(message, MESSAGE_LENGTH);
  }

  private static String printable(String text, int length) {
    String shown = text.length() > length ? text.substring(0, length) + "..." : text;
    return isPrintableAscii(shown) ? shown : UNPRINTABLE.matcher(shown).replaceAll("?");
  }

  private static boolean isPrintableAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~') {
        return false;
      }
    }
    return true;
  }

  /** Without surrounding space, also the no-break and zero-width kinds that pasting brings. */
  public static String strip(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
  }

  /** A number for a message, with at most six significant digits and no exponent. */
  public static String number(double value) {
    if (!Double.isFinite(value) || Math.abs(value) >= 1e15) {
      return Double.toString(value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(6)).stripTrailingZeros().toPlainString();
  }
}
