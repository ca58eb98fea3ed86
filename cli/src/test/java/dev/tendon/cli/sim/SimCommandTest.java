package dev.tendon.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.cli.Main;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimCommandTest {
  private static final String MODELS =
      Path.of(System.getProperty("tendon.root"), "bundles/models").toString();

  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({
    "--paced, either --pty LINK or --tcp PORT",
    "--tcp 70000, 65535",
    "--tcp 0 --baud 12345, choose from 9600",
    "--tcp 0 --return-delay 600, 508",
    "--tcp 0 --servos 1=XM430-W35, did you mean",
    "--tcp 0 --fault ecco, did you mean 'echo'",
    "--tcp 0 --models nowhere, does not exist"
  })
  void aWrongFlagGetsOneLine(String flags, String message) {
    String[] args =
        Stream.concat(
                Stream.of("sim", "--models", MODELS, "--home", home.toString()),
                Stream.of(flags.split(" ")))
            .toArray(String[]::new);
    StringWriter err = new StringWriter();
    assertThat(Main.commandLine(args).setErr(new PrintWriter(err)).execute(args)).isPositive();
    assertThat(err.toString()).hasLineCount(1).contains(message);
  }

  @Test
  @Timeout(120)
  @EnabledOnOs(OS.LINUX)
  void servesAUsersModelPastTheEndOfInputAndCleansUp() throws IOException, InterruptedException {
    Files.writeString(
        Files.createDirectory(home.resolve("deploy")).resolve("acme.servo.yaml"),
        "name: ACME-54\nmodel_number: 60001\nextends: H54-200-S500-R\n");
    Path link = home.resolve("servos");
    Process sim =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "sim",
                "--pty",
                link.toString(),
                "--models",
                MODELS,
                "--home",
                home.toString(),
                "--servos",
                "1=acme-54",
                "--fault",
                "overload 1")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (BufferedReader out = sim.inputReader()) {
      assertThat(out.readLine())
          .startsWith("Simulator ready on " + link + ": 1 servo at 57600 baud");
      try (Writer in = sim.outputWriter()) {
        in.write("nonsense\nget 1 model_number");
      }
      assertThat(out.readLine()).isEqualTo("60001");
      try (RandomAccessFile port = new RandomAccessFile(link.toFile(), "rw")) {
        port.write(HexFormat.of().parseHex("FFFFFD0001030001194E"));
        byte[] reply = new byte[14];
        port.readFully(reply);
        assertThat(HexFormat.of().formatHex(reply)).startsWith("fffffd00010700558061ea");
      }
      sim.destroy();
      await().atMost(Duration.ofSeconds(60)).until(() -> !sim.isAlive());
      assertThat(Files.isSymbolicLink(link)).isFalse();
    } finally {
      sim.destroyForcibly().waitFor();
    }
  }
}
