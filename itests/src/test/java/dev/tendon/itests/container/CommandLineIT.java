package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Node;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Help, and the mistakes that are refused before anything boots. */
class CommandLineIT {
  @RegisterExtension static final Rig rig = new Rig();
  private static final String SERVO = "1=H54-200-S500-R";

  @Test
  void helpListsTheCommandsWithExamples() {
    assertThat(Tendon.cli("--help").succeeds())
        .contains("demo", "run", "shell", "completion", "Examples:");
  }

  @Test
  void completionIsAValidScript() throws IOException {
    String script = Tendon.cli("completion").succeeds();
    assertThat(script).contains("--publish-rate");
    Program.run(
            Tools.require("bash"),
            "-n",
            Files.writeString(rig.folder().resolve("c"), script).toString())
        .succeeds();
  }

  @Test
  void runsThroughAChainOfSymbolicLinks() throws IOException {
    Path folder = rig.folder();
    Files.createSymbolicLink(folder.resolve("bin"), Tendon.install().resolve("bin"));
    Path link = Files.createSymbolicLink(folder.resolve("tendon"), Path.of("bin/tendon"));
    assertThat(Program.run(link.toString(), "--version").succeeds())
        .isEqualTo("Tendon " + Tendon.version() + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      rnu                                     | did you mean 'run'?
      run --serail /dev/null                  | did you mean '--serial'?
      run --serial                            | --serial
      run                                     | No bus is set. Give --serial PATH
      run --tcp 127.0.0.1:1 --rate fast       | --rate
      run --tcp 127.0.0.1:1 --bind 0.0.0.0    | login
      run --tcp 127.0.0.1:1 --home /dev/null  | Cannot use /dev/null as the home folder
      demo --serial /dev/null                 | never opens a real bus
      demo --sim 1=H54-2OO                    | H54-2OO
      """)
  void aMistakeIsOneLine(String arguments, String expected) {
    assertThat(Tendon.cli(arguments.split(" ", -1)).failsWithOneLine()).contains(expected);
  }

  @Test
  void aWrongFileIsNamedWithItsLine() {
    Node node = rig.node().yaml("node: arm\nbusses: {}\n");
    assertThat(Program.run(node.command("run", "--sim", SERVO)).failsWithOneLine())
        .contains("tendon.yaml", "2", "buses");
  }

  @ParameterizedTest
  @CsvSource({"run, --mqtt-port", "demo, --http-port"})
  void aBusyPortIsNamed(String command, String flag) throws IOException {
    int port = rig.own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress())).getLocalPort();
    assertThat(
            Program.run(rig.node().command(command, "--sim", SERVO, flag, "" + port))
                .failsWithOneLine())
        .contains("port " + port, "already in use", flag);
  }

  @Test
  void anOldJavaIsNamed() throws IOException {
    Path java = rig.folder();
    Files.createDirectory(java.resolve("bin"));
    assertThat(
            Files.writeString(java.resolve("bin/java"), "#!/bin/sh\n").toFile().setExecutable(true))
        .isTrue();
    Files.writeString(java.resolve("release"), "JAVA_VERSION=\"11.0.2\"\n");
    ProcessBuilder command = Tendon.command("--version");
    command.environment().put("JAVA_HOME", java.toString());
    assertThat(Program.run(command).failsWithOneLine()).contains("older than Java 17");
  }
}
