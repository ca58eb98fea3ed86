package dev.tendon.deployer.internal;

import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;

/** Checks that a file is a whole bundle, before the framework sees it. */
final class JarCheck {
  private static final long MOST_UNPACKED_BYTES = 512L << 20;
  private static final long MOST_MANIFEST_BYTES = Limits.MAX_BYTES;

  private JarCheck() {}

  /** Returns the bundle's symbolic name. */
  static String symbolicName(Path file) throws JarRejection {
    try (JarFile jar = new JarFile(file.toFile(), false)) {
      requireIntact(jar);
      return symbolicName(jar.getManifest());
    } catch (ZipException | IllegalArgumentException e) {
      throw JarRejection.broken(
          "it is no JAR, or is damaged or only partly copied ("
              + e.getMessage()
              + "); copy it again");
    } catch (IOException e) {
      throw JarRejection.broken("its content or manifest cannot be read", e);
    }
  }

  private static String symbolicName(@Nullable Manifest manifest) throws JarRejection {
    if (manifest == null) {
      throw JarRejection.broken("it has no manifest; build it as an OSGi bundle");
    }
    Attributes headers = manifest.getMainAttributes();
    String name = headers.getValue(Constants.BUNDLE_SYMBOLICNAME);
    if (name == null || name.isBlank()) {
      throw JarRejection.broken(
          "its manifest has no Bundle-SymbolicName; build it as an OSGi bundle");
    }
    if (headers.getValue(Constants.FRAGMENT_HOST) != null) {
      throw JarRejection.broken("it is a fragment, which cannot start; deploy a whole bundle");
    }
    return name.replaceFirst(";.*", "").strip();
  }

  // A class that is damaged would otherwise fail on its first use, perhaps in the middle of a move.
  private static void requireIntact(JarFile jar) throws IOException, JarRejection {
    long unpacked = 0;
    byte[] buffer = new byte[8192];
    for (JarEntry entry : Collections.list(jar.entries())) {
      boolean manifest = entry.getName().equalsIgnoreCase(JarFile.MANIFEST_NAME);
      long limit = manifest ? unpacked + MOST_MANIFEST_BYTES : MOST_UNPACKED_BYTES;
      try (CheckedInputStream in = new CheckedInputStream(jar.getInputStream(entry), new CRC32())) {
        for (int read = 0; read >= 0; read = in.read(buffer)) {
          unpacked += read;
          if (unpacked > limit) {
            throw JarRejection.broken("it unpacks to over 512 MiB, or its manifest to over 1 MiB");
          }
        }
        if (in.getChecksum().getValue() != entry.getCrc()) {
          throw new ZipException("wrong checksum of " + Text.quote(entry.getName()));
        }
      }
    }
  }
}
