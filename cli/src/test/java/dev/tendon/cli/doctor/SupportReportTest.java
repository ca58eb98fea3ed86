package dev.tendon.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code doctor --report} where no bus can be opened. */
class SupportReportTest {
  private static final String BUS = "buses: {main: {serial: /dev/tendon-absent}}\n";

  @TempDir Path home;
  private final StringWriter output = new StringWriter();

  @BeforeEach
  void saveSettings() throws IOException {
    Files.writeString(home.resolve("tendon.yaml"), BUS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        BUS + "# the password is hunter2\n",
        BUS + "hunter2: hunter2\n",
        BUS + "publish_rate: hunter2\n",
        BUS + "mqtt: {broker: 'tcp://me:hunter2@127.0.0.1'}\n",
        BUS + "mqtt: {broker: 127.0.0.1, username: hunter2, password_file: secret}\n",
        BUS + "servos: {a: {bus: main, id: 1, model: hunter2, registers: {hunter2: 7}}}\n",
        BUS + "password: \"hunter2\n",
        "buses: {main: {serial: 'rfc2217://me:hunter2@127.0.0.1:1'}}\n",
        "buses:\n  main:\n    serial: /dev/tendon-absent\n      hunter2\n",
      })
  void itIsWrittenAndHoldsNoSecret(String settings) throws IOException {
    Files.writeString(home.resolve("tendon.yaml"), settings);
    Files.writeString(home.resolve("secret"), "hunter2\n");
    Files.writeString(
        Files.createDirectory(home.resolve("deploy")).resolve("a.servo.yaml"), "hunter2: 1\n");

    assertThat(doctor("report.json")).isOne();
    assertThat(home.resolve("report.json"))
        .content()
        .contains("tendon_version", System.getProperty("java.version"))
        .containsPattern("does not exist|at tendon.yaml line \\d")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tendon.yaml",
        "link",
        "notes.txt",
        "data",
        "data/stop.json",
        "data/../other/tendon.yaml",
        "absent/report.json"
      })
  void aSlipIsRefusedBeforeAnyWork(String name) throws IOException {
    Files.createSymbolicLink(home.resolve("link"), home.resolve("tendon.yaml"));
    Files.writeString(home.resolve("notes.txt"), "mine");
    Files.createDirectory(home.resolve("data"));
    Files.createDirectory(home.resolve("other"));

    assertThat(doctor(name)).isOne();
    assertThat(output.toString()).contains("cannot write the report to").hasLineCount(1);
    assertThat(home.resolve("tendon.yaml")).hasContent(BUS);
    assertThat(home.resolve("notes.txt")).hasContent("mine");
    assertThat(home.resolve("data")).isEmptyDirectory();
    assertThat(home.resolve("other")).isEmptyDirectory();
  }

  @Test
  void itHasTheRobotInTheJointsUnits() throws IOException {
    Files.writeString(
        home.resolve("tendon.yaml"),
        BUS
            + """
        servos:
          lift: {id: 1, mm_per_rev: 72, max_mm: 30}
          twin: {id: 2, shadows: lift}
          pan: {id: 3, gear_ratio: 2}
        groups: {mast: [lift, pan]}
        poses: {rest: {lift: 5}}
        safety: {on_exit: park, park_pose: rest}
        """);
    doctor("report.json");
    assertThat(Files.readString(home.resolve("report.json")).replaceAll("[\\s\"]|\\.0\\b", ""))
        .contains("max_mm:30,", "mm_per_rev:72,shadows:lift,max_lag_mm:1,", "gear_ratio:2,")
        .contains("on_exit:park,park_pose:rest", "groups:{mast:[lift,pan]},poses:{rest:{lift:5}}");
  }

  @Test
  void itReplacesAnEmptyFileAndAnEarlierReport() throws IOException {
    Path report = Files.createFile(home.resolve("report.json"));
    doctor("report.json");
    Files.writeString(home.resolve("tendon.yaml"), BUS + "node: second\n");
    doctor("report.json");
    assertThat(report).content().contains("\"second\"");
    assertThat(home.toFile().list()).containsExactlyInAnyOrder("tendon.yaml", "report.json");
  }

  private int doctor(String report) {
    String[] arguments = {"doctor", "--home", home.toString(), "--report", home + "/" + report};
    PrintWriter writer = new PrintWriter(output);
    return Main.commandLine(arguments).setOut(writer).setErr(writer).execute(arguments);
  }
}
