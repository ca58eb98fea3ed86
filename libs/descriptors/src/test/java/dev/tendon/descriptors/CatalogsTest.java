package dev.tendon.descriptors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.model.Model;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CatalogsTest {
  @TempDir Path folder;

  private Path jar(int descriptors) throws IOException {
    Manifest manifest =
        new Manifest(
            new ByteArrayInputStream(
                "Manifest-Version: 1.0\nBundle-SymbolicName: my.tiny;singleton:=true\n"
                    .getBytes(StandardCharsets.UTF_8)));
    Path jar = folder.resolve("tiny.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      for (int i = 0; i < descriptors; i++) {
        out.putNextEntry(new JarEntry("models/tiny" + i + ".servo.yaml"));
        out.write(Shipped.OWN_LAYOUT.getBytes(StandardCharsets.UTF_8));
      }
    }
    return jar;
  }

  @Test
  void readsJarsAndFilesButNoBuiltOrHiddenCopies() throws IOException {
    jar(1);
    Files.writeString(
        folder.resolve("child.servo.yml"), "name: CHILD\nmodel_number: 1\nextends: TINY");
    Files.writeString(folder.resolve("._child.servo.yaml"), "[");
    Files.writeString(
        Files.createDirectory(folder.resolve("target")).resolve("child.servo.yaml"), "[");
    assertThat(Catalogs.fromPaths(List.of(folder)).models())
        .extracting(Model::source)
        .containsExactly("child.servo.yml", "my.tiny");
  }

  @Test
  void refusesABundleOfTooManyDescriptors() throws IOException {
    List<Path> paths = List.of(jar(257));
    assertThatThrownBy(() -> Catalogs.fromPaths(paths))
        .hasMessageStartingWith("my.tiny is over the limit of 256 descriptors");
  }

  @Test
  void goesOnPastFaultsWhenAsked() throws IOException {
    List<String> faults = new ArrayList<>();
    List<Path> paths =
        List.of(
            jar(1),
            Files.writeString(folder.resolve("bad.jar"), "text"),
            folder.resolve("absent.servo.yaml"));
    assertThat(Catalogs.fromPaths(paths, faults::add).models()).hasSize(1);
    assertThat(faults)
        .satisfiesExactly(
            fault -> assertThat(fault).contains("bad.jar cannot be read as a JAR"),
            fault -> assertThat(fault).contains("absent.servo.yaml does not exist"));
  }
}
