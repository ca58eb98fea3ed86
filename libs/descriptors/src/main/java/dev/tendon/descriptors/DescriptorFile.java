package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The text of one descriptor file, or the reason why it has none.
 *
 * @param label names the file in messages, and tells it from every other
 * @param source the bundle or lone file that holds it
 */
public record DescriptorFile(String label, String source, String text, @Nullable String fault) {
  private static final String SHIPPED_PREFIX = "dev.tendon.model.";
  private static final int MAX_FILES_IN_BUNDLE = 256;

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
    } catch (NoSuchFileException e) {
      return new DescriptorFile(label, source, "", label + " does not exist");
    } catch (AccessDeniedException e) {
      return new DescriptorFile(
          label, source, "", label + " may not be read; mend its permissions");
    } catch (IOException e) {
      return new DescriptorFile(label, source, "", label + " cannot be read: " + e);
    }
  }

  /**
   * Reads the descriptors among a bundle's entries. A bundle that is over the limits yields one
   * file, which carries that fault.
   */
  public static List<DescriptorFile> readBundle(String source, Map<String, Opener> entries) {
    List<DescriptorFile> files = new ArrayList<>();
    long length = 0;
    for (Map.Entry<String, Opener> entry : entries.entrySet()) {
      if (isDescriptor(entry.getKey())) {
        DescriptorFile file = read(source + "/" + entry.getKey(), source, entry.getValue());
        files.add(file);
        length += file.text().length();
        if (files.size() > MAX_FILES_IN_BUNDLE || length > Limits.MAX_BYTES) {
          String fault =
              source
                  + " is over the limit of "
                  + MAX_FILES_IN_BUNDLE
                  + " descriptors, or of 1 MiB of them in all; split it";
          return List.of(new DescriptorFile(file.label(), source, "", fault));
        }
      }
    }
    return files;
  }

  boolean inBundle() {
    return label.startsWith(source + "/");
  }

  boolean shipped() {
    return inBundle() && source.startsWith(SHIPPED_PREFIX);
  }
}
