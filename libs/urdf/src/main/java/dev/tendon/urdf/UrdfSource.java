package dev.tendon.urdf;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a URDF file, and the refusals that name a place in it. */
public record UrdfSource(Path file, String text) {
  private static final int MAX_BYTES = 8 << 20;
  private static final Pattern DECLARED_ENCODING =
      Pattern.compile("<\\?xml[^>]{0,100}encoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");
  private static final Pattern XACRO_SUFFIX =
      Pattern.compile("(?i)(\\.urdf)?\\.xacro(\\.xml)?$|\\.xacro\\.urdf$");

  /** Reads a file of at most 8 MiB, in any encoding that XML tools write. */
  public static UrdfSource read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    }
    if (bytes.length > MAX_BYTES) {
      throw new TendonException(
          ErrorCode.TOO_LARGE,
          file.getFileName()
              + " is over the limit of 8 MiB; take out its <visual> and <collision> parts, which are not needed");
    }
    return new UrdfSource(file, Text.withPlainLines(decode(bytes)));
  }

  // The bytes win over the declaration, which stays as it was when an editor saves the file anew.
  private static String decode(byte[] bytes) {
    Charset unicode = Text.charsetOf(bytes);
    if (!unicode.equals(StandardCharsets.UTF_8)) {
      return new String(bytes, unicode);
    }
    try {
      return unicode.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      String marked = new String(bytes, unicode);
      return marked.startsWith("\uFEFF") ? marked : new String(bytes, legacyCharset(marked));
    }
  }

  // Exporters on Windows write the system's code page and declare none. Digits are alike in all.
  private static Charset legacyCharset(String text) {
    Matcher declared = DECLARED_ENCODING.matcher(text);
    return Charset.forName(
        declared.find()
                && !declared.group(1).toLowerCase(Locale.ROOT).matches("utf.*|.*ascii")
                && Charset.isSupported(declared.group(1))
            ? declared.group(1)
            : "windows-1252");
  }

  public String name() {
    return String.valueOf(file.getFileName());
  }

  /** Such as {@code arm.urdf line 12}. */
  public String place(int line) {
    return name() + " line " + line;
  }

  TendonException error(int line, String cause) {
    return new TendonException(ErrorCode.BAD_REQUEST, place(line) + ": " + Text.oneLine(cause));
  }

  boolean hasXacroName() {
    return XACRO_SUFFIX.matcher(name()).find();
  }

  /** The command never writes over a file, least of all the one that it reads. */
  TendonException xacroError(int line) {
    String stem = XACRO_SUFFIX.matcher(name()).replaceFirst("").replaceFirst("(?i)\\.urdf$", "");
    Path plain = file.resolveSibling(stem + ".urdf");
    for (int i = 2; plain.equals(file) || Files.exists(plain); i++) {
      plain = file.resolveSibling(stem + "-" + i + ".urdf");
    }
    return new TendonException(
        ErrorCode.BAD_REQUEST,
        "%s: this is xacro, not plain URDF; convert it with `xacro %s > %s`, and name that file instead"
            .formatted(
                place(line), Text.forShell(file.toString()), Text.forShell(plain.toString())));
  }
}
