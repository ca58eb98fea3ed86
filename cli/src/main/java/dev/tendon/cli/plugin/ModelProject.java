package dev.tendon.cli.plugin;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files of a new model plugin. */
record ModelProject(String name, int modelNumber, Model parent, Path install) {
  private static final Pattern PLACEHOLDER = Pattern.compile("@([A-Z_]+)@");

  String descriptorPath() {
    return "src/main/resources/" + artifact() + ".servo.yaml";
  }

  String bundlePath() {
    return "target/" + artifact() + ".jar";
  }

  String descriptor() {
    String schema = install.resolve("docs/servo.schema.json").toUri().toASCIIString();
    return "# yaml-language-server: $schema=" + schema + "\n" + filled("descriptor");
  }

  /** Refuses a folder that holds anything, and overwrites nothing. */
  void writeTo(Path folder) throws IOException {
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS) && !isEmptyFolder(folder)) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          folder + " already exists and is not an empty folder; name another with --dir");
    }
    Map<String, String> files =
        Map.of(
            "pom.xml",
            filled("pom"),
            "README.md",
            filled("readme"),
            ".gitignore",
            "target/\n",
            descriptorPath(),
            descriptor());
    Files.createDirectories(folder.resolve("src/main/resources"));
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.writeString(
          folder.resolve(file.getKey()), file.getValue(), StandardOpenOption.CREATE_NEW);
    }
  }

  /** The name in the letters that Maven and OSGi allow. Names that lose a letter stay apart. */
  private String artifact() {
    String plain =
        name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-").replaceAll("^-|-$", "");
    if (name.matches("[A-Za-z0-9]+(-[A-Za-z0-9]+)*")) {
      return plain;
    }
    return (plain.isEmpty() ? "model" : plain) + "-" + Integer.toHexString(name.hashCode());
  }

  private String filled(String template) {
    Map<String, String> values =
        Map.of(
            "NAME", name,
            "NUMBER", Integer.toString(modelNumber),
            "PARENT", parent.name(),
            "PULSES", Integer.toString(parent.pulsesPerRev()),
            "VELOCITY_UNIT", Double.toString(parent.rpmPerVelocityUnit()),
            "ARTIFACT", artifact(),
            "INSTALL",
                install.toString().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"));
    try (InputStream in = ModelProject.class.getResourceAsStream(template + ".template")) {
      return PLACEHOLDER
          .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .replaceAll(
              key -> Matcher.quoteReplacement(Objects.requireNonNull(values.get(key.group(1)))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isEmptyFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return false;
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.findAny().isEmpty();
    }
  }
}
