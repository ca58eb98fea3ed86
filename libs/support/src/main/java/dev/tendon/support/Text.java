package dev.tendon.support;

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
import org.jspecify.annotations.Nullable;

/** Decodes users' text, and quotes it safely in messages. */
public final class Text {
  private static final int QUOTE_LENGTH = 60;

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
    if (bytes.length > Limits.MAX_BYTES) {
      throw Limits.tooLarge(what);
    }
    Charset charset = charsetOf(bytes);
    ByteBuffer in = ByteBuffer.wrap(bytes);
    String text;
    try {
      text = charset.newDecoder().decode(in).toString();
    } catch (CharacterCodingException e) {
      long line =
          new String(bytes, 0, in.position(), charset).chars().filter(c -> c == '\n').count() + 1;
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          what + " line " + line + ": not valid " + charset + " text; save or send it as UTF-8");
    }
    return (text.startsWith("\uFEFF") ? text.substring(1) : text)
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  // Without a mark, a zero in the first character gives UTF-16 away: these formats start in ASCII.
  private static Charset charsetOf(byte[] bytes) {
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
    String text = String.valueOf(value);
    if (text.length() > QUOTE_LENGTH) {
      text = text.substring(0, QUOTE_LENGTH) + "...";
    }
    text = text.replaceAll("[\\p{Cc}\\p{Cs}]", "?");
    return value instanceof String ? "'" + text + "'" : text;
  }

  /** A number for a message, with at most six significant digits and no exponent. */
  public static String number(double value) {
    if (!Double.isFinite(value) || Math.abs(value) >= 1e15) {
      return Double.toString(value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(6)).stripTrailingZeros().toPlainString();
  }
}
