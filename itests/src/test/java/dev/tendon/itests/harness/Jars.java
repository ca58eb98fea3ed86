package dev.tendon.itests.harness;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.function.Predicate;
import java.util.jar.JarEntry;
import java.util.jar.JarInputStream;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** The shipped bundles, as they are and altered. Names leave out {@code dev.tendon.}. */
public final class Jars {
  private Jars() {}

  public static byte[] shipped(String name) throws IOException {
    String artifact = "dev.tendon." + name;
    return Files.readAllBytes(
        Tendon.install()
            .resolve(
                "system/dev/tendon/%1$s/%2$s/%1$s-%2$s.jar".formatted(artifact, Tendon.version())));
  }

  public static byte[] withHeader(String name, String header, String value) throws IOException {
    return altered(name, Map.of(header, value), entry -> true);
  }

  public static byte[] altered(String name, Map<String, String> headers, Predicate<String> kept)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarInputStream in = new JarInputStream(new ByteArrayInputStream(shipped(name)))) {
      Manifest manifest = in.getManifest();
      headers.forEach(manifest.getMainAttributes()::putValue);
      try (JarOutputStream out = new JarOutputStream(bytes, manifest)) {
        for (JarEntry entry = in.getNextJarEntry(); entry != null; entry = in.getNextJarEntry()) {
          if (kept.test(entry.getName())) {
            out.putNextEntry(new JarEntry(entry.getName()));
            in.transferTo(out);
          }
        }
      }
    }
    return bytes.toByteArray();
  }
}
