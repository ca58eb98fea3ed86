package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import dev.tendon.support.Limits;
import dev.tendon.support.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The text of one descriptor file, or the reason why it has none.
 *
 * @param label names the file in messages, and tells it from every other
 * @param source the bundle or lone file that holds it
 */
public record DescriptorFile(String label, String source, String text, @Nullable String fault) {
  private static final String SHIPPED_PREFIX = "dev.tendon.model.";

  /** Opens a file's bytes. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  /** Whether a file name or bundle entry is a descriptor's. Editors' hidden copies are not. */
  public static boolean isDescriptor(String path) {
    String name = path.substring(path.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    return !name.startsWith(".") && (name.endsWith(".servo.yaml") || name.endsWith(".servo.yml"));
  }

  /** Never fails: a file that cannot be read carries its fault. */
  public static DescriptorFile read(String label, String source, Opener opener) {
    try (InputStream in = opener.open()) {
      String text = Text.decode(in.readNBytes(Limits.MAX_BYTES + 1), label);
      return new DescriptorFile(label, source, text, null);
    } catch (TendonException e) {
      return new DescriptorFile(label, source, "", e.getMessage());
    } catch (AccessDeniedException e) {
      return new DescriptorFile(
          label, source, "", label + " may not be read; mend its permissions");
    } catch (IOException e) {
      return new DescriptorFile(label, source, "", label + " cannot be read: " + e);
    }
  }

  boolean shipped() {
    return source.startsWith(SHIPPED_PREFIX) && !source.equals(label);
  }
}
