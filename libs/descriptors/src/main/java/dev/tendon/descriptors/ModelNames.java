package dev.tendon.descriptors;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Text;
import java.util.regex.Pattern;

/** What a model may be called. Such a name is safe as a file name and between quotes in YAML. */
public final class ModelNames {
  private static final Pattern ALLOWED =
      Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N} ._()+-]{0,63}(?<! )");

  private ModelNames() {}

  /** Returns an allowed name, and refuses any other. */
  public static String require(String name) {
    if (!ALLOWED.matcher(name).matches()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          Text.quote(name)
              + " is not a model name; use up to 64 letters, digits, spaces and . _ ( ) + -, starting with a letter or digit");
    }
    return name;
  }
}
