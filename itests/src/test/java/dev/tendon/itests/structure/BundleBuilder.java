package dev.tendon.itests.structure;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.osgi.Builder;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.service.component.annotations.Component;

/** Builds a bundle from source text with javac and bnd, as a plugin's own build does. */
final class BundleBuilder {
  private BundleBuilder() {}

  /** Returns the JAR, which is made in a new folder inside {@code scratch}. */
  static Path build(Path scratch, String name, Map<String, String> sourcesByPath, Path... libraries)
      throws Exception {
    Path folder = Files.createTempDirectory(scratch, name);
    Path classes = Files.createDirectory(folder.resolve("classes"));
    List<Path> classPath = new ArrayList<>(List.of(libraries));
    classPath.addAll(
        List.of(origin(NullMarked.class), origin(Export.class), origin(Component.class)));

    List<String> arguments =
        new ArrayList<>(List.of("--release", "17", "-proc:none", "-d", classes.toString(), "-cp"));
    arguments.add(
        classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
    for (Map.Entry<String, String> source : sourcesByPath.entrySet()) {
      Path file = folder.resolve(source.getKey());
      Files.createDirectories(file.getParent());
      arguments.add(Files.writeString(file, source.getValue()).toString());
    }
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int exit =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, arguments.toArray(String[]::new));
    assertThat(exit).as(errors.toString(StandardCharsets.UTF_8)).isZero();

    try (Builder bnd = new Builder()) {
      bnd.setProperty("-includeresource", "\"" + classes + "\"");
      for (Path library : classPath) {
        bnd.addClasspath(library.toFile());
      }
      bnd.setProperty("Bundle-SymbolicName", name);
      bnd.setProperty("Import-Package", "!org.jspecify.*, *");
      Path jar = folder.resolve(name + ".jar");
      bnd.build().write(jar.toFile());
      assertThat(bnd.getErrors()).isEmpty();
      return jar;
    }
  }

  /** The JAR or folder that a class was loaded from. */
  static Path origin(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
