package dev.tendon.deployer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Builds small bundles, sound and broken. */
final class TestJar {
  static final String FIXTURES = "dev/tendon/deployer/fixture/";
  static final String MANIFEST = "META-INF/MANIFEST.MF";

  private final Map<String, String> headers = new LinkedHashMap<>();
  private final Map<String, byte[]> entries = new LinkedHashMap<>();
  private final Set<String> leftOut = new HashSet<>();

  static TestJar named(String name) {
    return new TestJar()
        .header("Manifest-Version", "1.0")
        .header("Bundle-ManifestVersion", "2")
        .header("Bundle-SymbolicName", name)
        .header("Bundle-Version", "1.0.0");
  }

  /** A bundle with one component, which notes {@code +label} and {@code -label}. */
  static TestJar greeter(String name, String label) {
    return named(name + ";singleton:=true")
        .header("Label", label)
        .header("Import-Package", "org.osgi.framework")
        .header("Service-Component", "OSGI-INF/greeter.xml")
        .fixture("Greeter")
        .fixture("Words")
        .fixture("BadActivator")
        .component(true, "");
  }

  TestJar component(boolean immediate, String references) {
    return entry(
        "OSGI-INF/greeter.xml",
        """
        <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="greeter" immediate="%s">
          <implementation class="dev.tendon.deployer.fixture.Greeter"/>
          <service><provide interface="java.util.function.Supplier"/></service>%s
        </scr:component>
        """
            .formatted(immediate, references));
  }

  TestJar header(String name, String value) {
    headers.put(name, value);
    return this;
  }

  TestJar entry(String path, String text) {
    entries.put(path, text.getBytes(UTF_8));
    return this;
  }

  TestJar without(String headerOrEntry) {
    leftOut.add(headerOrEntry);
    return this;
  }

  private TestJar fixture(String name) {
    try (InputStream in = TestJar.class.getResourceAsStream("/" + FIXTURES + name + ".class")) {
      entries.put(FIXTURES + name + ".class", in.readAllBytes());
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  byte[] bytes() {
    headers.keySet().removeAll(leftOut);
    entry(
        MANIFEST,
        headers.entrySet().stream()
            .map(header -> header.getKey() + ": " + header.getValue() + "\n")
            .collect(Collectors.joining()));
    entries.keySet().removeAll(leftOut);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      // Uncompressed, so that a test can damage an entry's content alone.
      zip.setLevel(0);
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
