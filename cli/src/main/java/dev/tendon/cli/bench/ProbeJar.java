package dev.tendon.cli.bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** Packs the probe's classes as a bundle, so that no other node ever carries them. */
final class ProbeJar {
  private static final String PACKAGE = "dev.tendon.cli.bench.probe";
  private static final List<String> CLASSES = List.of("Probe", "Meters", "PacketRecorder");

  private ProbeJar() {}

  static void write(Path file) throws IOException {
    Manifest manifest = new Manifest();
    Attributes headers = manifest.getMainAttributes();
    headers.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    headers.putValue("Bundle-ManifestVersion", "2");
    headers.putValue("Bundle-SymbolicName", PACKAGE);
    headers.putValue("Bundle-Activator", PACKAGE + ".Probe");
    headers.putValue(
        "Import-Package",
        "org.osgi.framework,dev.tendon.api,dev.tendon.api.model,dev.tendon.api.robot,dev.tendon.api.wire");
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file), manifest)) {
      for (String name : CLASSES) {
        String path = PACKAGE.replace('.', '/') + "/" + name + ".class";
        jar.putNextEntry(new JarEntry(path));
        try (InputStream code = ProbeJar.class.getResourceAsStream("/" + path)) {
          Objects.requireNonNull(code, path).transferTo(jar);
        }
      }
    }
  }
}
