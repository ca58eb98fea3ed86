package dev.tendon.cli.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Model;
import dev.tendon.cli.Main;
import dev.tendon.descriptors.Catalogs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class NewModelCommandTest {
  private static final Path MODELS =
      Path.of(System.getProperty("tendon.root"), "bundles", "models");

  @TempDir Path scratch;
  private final StringWriter errors = new StringWriter();
  private Path install;
  private Path project;

  @BeforeEach
  void installTheModels() throws IOException {
    install = scratch.resolve("R&D <tools> @NAME@ $1");
    Files.createSymbolicLink(
        Files.createDirectories(install.resolve("system/dev")).resolve("tendon"), MODELS);
    System.setProperty("tendon.install", install.toString());
    project = scratch.resolve("project");
  }

  @AfterEach
  void forgetTheInstall() throws IOException {
    System.clearProperty("tendon.install");
    Files.delete(install.resolve("system/dev/tendon"));
  }

  private int newModel(String... arguments) {
    String[] line =
        Stream.concat(Stream.of("new-model", "--dir", project.toString()), Stream.of(arguments))
            .toArray(String[]::new);
    return Main.commandLine(line)
        .setOut(new PrintWriter(new StringWriter()))
        .setErr(new PrintWriter(errors))
        .execute(line);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ACME-54", "My Servo (v1.2)", "null", "123", "관절"})
  void writesAProjectWhoseDescriptorLoads(String name) throws Exception {
    assertThat(newModel(name, "--model-number", "60001", "--extends", "xm430-w350")).isZero();

    Model model = Catalogs.fromPaths(List.of(MODELS, project)).find(60001, 45).orElseThrow();
    assertThat(model.name()).isEqualTo(name);
    assertThat(model.pulsesPerRev()).isEqualTo(4096);
    assertThat(model.rpmPerVelocityUnit()).isEqualTo(0.229);
    Document pom =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(project.resolve("pom.xml").toFile());
    assertThat(pom.getElementsByTagName("tendon.install").item(0).getTextContent())
        .isEqualTo(install.toString());
    assertThat(pom.getElementsByTagName("artifactId").item(0).getTextContent())
        .matches("[a-z0-9]+(-[a-z0-9]+)*");
  }

  @Test
  void twoProjectsWithNoNumbersLoadSideBySide() {
    assertThat(newModel("LEFT")).isZero();
    Path first = project;
    project = scratch.resolve("second");
    assertThat(newModel("RIGHT")).isZero();
    assertThat(Catalogs.fromPaths(List.of(MODELS, first, project)).models()).hasSize(45);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ../up                        | not a model name
      a/b                          | not a model name
      <script>                     | not a model name
      a"b                          | not a model name
      XM430-W350                   | clashes with XM430-W350
      A --model-number 54024       | clashes with H54-200-S500-R
      A --model-number 70000       | from 0 to 65535
      A --extends XM430-W35        | did you mean 'XM430-W350'?
      """)
  void refusesAndWritesNothing(String arguments, String cause) {
    assertThat(newModel(arguments.split(" ", -1))).isOne();
    assertThat(errors.toString()).contains(cause).hasLineCount(1);
    assertThat(project).doesNotExist();
  }

  @Test
  void takesAnEmptyFolderButNoOther() throws IOException {
    Files.createDirectory(project);
    assertThat(newModel("FIRST")).isZero();
    String pom = Files.readString(project.resolve("pom.xml"));

    assertThat(newModel("SECOND")).isOne();
    assertThat(errors.toString()).contains("already exists");
    assertThat(project.resolve("pom.xml")).hasContent(pom);
    assertThat(project.resolve("src/main/resources/second.servo.yaml")).doesNotExist();
  }
}
