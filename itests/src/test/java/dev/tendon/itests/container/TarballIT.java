package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Tendon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** What the tarball holds. */
class TarballIT {
  @Test
  void hasOneTopFolderWithTheLauncherAndTheManual() {
    String top = "tendon-" + Tendon.version() + "/";
    assertThat(Program.run("tar", "-tzf", Tendon.tarball().toString()).succeeds().lines())
        .allMatch(entry -> entry.startsWith(top))
        .contains(top + "bin/tendon", top + "docs/running.md", top + "lib/cli/dev.tendon.api.jar");
  }

  @Test
  void everyBundleInItIsAStartUpBundle() throws IOException {
    Path etc = Tendon.install().resolve("etc");
    String listed =
        Files.readString(etc.resolve("startup.properties"))
            + Files.readString(etc.resolve("startup-features.properties"));
    assertThat(jars(Tendon.install().resolve("system")))
        .map(jar -> jar.getParent().getParent().getFileName().toString())
        .filteredOn(artifact -> !listed.contains("/" + artifact + "/"))
        .containsExactly("org.apache.felix.framework");
  }

  @Test
  void everyLibraryHasItsLicenceListed() throws IOException {
    List<String> names = new ArrayList<>();
    for (Path jar : jars(Tendon.install())) {
      names.add(jar.getFileName().toString());
      try (ZipFile zip = new ZipFile(jar.toFile())) {
        zip.stream()
            .map(entry -> entry.getName().replaceAll(".*/", ""))
            .filter(name -> name.endsWith(".jar"))
            .forEach(names::add);
      }
    }
    String listed =
        Pattern.compile("`([\\w.*-]+)`")
            .matcher(Files.readString(Tendon.install().resolve("THIRD-PARTY.md")))
            .results()
            .map(name -> name.group(1).replace(".", "\\.").replace("*", ".*"))
            .collect(Collectors.joining("|"));
    assertThat(names)
        .hasSizeGreaterThan(50)
        .filteredOn(
            name -> !name.matches("(dev\\.tendon\\..*|tendon-.*|" + listed + ")(-\\d.*)?\\.jar"))
        .as("libraries that THIRD-PARTY.md lacks")
        .isEmpty();
  }

  private static List<Path> jars(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(".jar")).toList();
    }
  }
}
