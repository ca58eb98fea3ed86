package dev.tendon.itests.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Result;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The demo, from its start to its end, as the README has it. */
class DemoIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void theOfferedCommandsTurnAServoAndNothingIsLeftBehind() throws IOException {
    Map<Path, Long> install = modificationTimes(Tendon.install());
    Path temporary = rig.folder();
    int mqttPort = Tendon.freePort();
    int httpPort = Tendon.freePort();
    ProcessBuilder command =
        Tendon.command("demo", "--mqtt-port", "" + mqttPort, "--http-port", "" + httpPort);
    command.environment().put("TMPDIR", temporary.toString());
    // As a script's background job has it: SIGINT ignored. And no standard input.
    command.command().addAll(0, List.of("sh", "-c", "trap '' INT; exec \"$@\" <&-", "sh"));

    Program demo = rig.start(command).awaitOutput("position_deg=90");

    Program watch = rig.start(offered(demo, " watch"));
    Probe mqtt = rig.probe("tcp://127.0.0.1:" + mqttPort, "robot");
    Message servos = mqtt.await("servos");
    assertThat(Stream.of("0/model", "1/model", "2/model").map(servos::string))
        .containsExactly("H54-200-S500-R", "H54-100-S500-R", "H42-20-S300-R");
    watch.awaitOutput("main-3");
    Program.run(offered(demo, " set ")).succeeds();
    mqtt.await("servo/main-1/state", state -> Math.abs(state.number("position_deg") - 90) < 0.01);
    watch.awaitOutput("90.0");
    assertThat(mqtt.all("servo/main-1/state"))
        .anySatisfy(state -> assertThat(state.number("position_deg")).isCloseTo(45, within(40.0)));
    assertThat(listeningPorts(demo.pid())).contains(mqttPort).isSubsetOf(mqttPort, httpPort);
    assertThat(temporary).isNotEmptyDirectory();

    Result end = demo.signal("INT").awaitExit();

    end.succeeds();
    assertThat(end.err()).doesNotContainIgnoringCase("warning", "error", "exception", "apache");
    assertThat(temporary).isEmptyDirectory();
    assertThat(modificationTimes(Tendon.install())).isEqualTo(install);
  }

  private static ProcessBuilder offered(Program demo, String word) {
    String line =
        demo.out()
            .lines()
            .filter(text -> text.contains("tendon'" + word))
            .findFirst()
            .orElseThrow();
    return Tendon.command().command("sh", "-c", "exec " + line);
  }

  private static Map<Path, Long> modificationTimes(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.collect(Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
    }
  }

  private static Set<Integer> listeningPorts(long pid) throws IOException {
    Path process = Path.of("/proc/" + pid);
    Tools.assume(Files.isDirectory(process), "there is no /proc");
    String descriptors = Program.run("ls", "-l", process.resolve("fd").toString()).out();
    Set<Integer> ports = new TreeSet<>();
    for (Path table : List.of(process.resolve("net/tcp"), process.resolve("net/tcp6"))) {
      for (String row : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        // Columns 1, 3 and 9 are the local address, the state (0A is listening) and the inode.
        String[] columns = row.strip().split("\\s+", -1);
        if (columns[3].equals("0A") && descriptors.contains("socket:[" + columns[9] + "]")) {
          ports.add(Integer.parseInt(columns[1].substring(columns[1].indexOf(':') + 1), 16));
        }
      }
    }
    return ports;
  }
}
