package dev.tendon.transport.serial.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.wire.Link;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of a port when the process that holds it ends. */
@EnabledOnOs(
    value = OS.LINUX,
    architectures = {"amd64", "aarch64"})
class ProcessEndTest {
  @TempDir Path folder;

  /** Holds a port, and echoes one byte once the JVM's shutdown hooks have had time to run. */
  public static final class Holder {
    public static void main(String[] arguments) throws Exception {
      Link link = new SerialTransport().open(arguments[0], 57_600);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> lastExchange(link)));
      link.write(new byte[] {1}, 0, 1);
      Thread.sleep(120_000);
    }

    private static void lastExchange(Link link) {
      try (link) {
        Thread.sleep(300);
        byte[] bytes = {2};
        link.write(bytes, 0, 1);
        link.read(bytes, 0, 1, System.nanoTime() + TimeUnit.SECONDS.toNanos(30));
        link.write(bytes, 0, 1);
      } catch (IOException | InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }

    private Holder() {}
  }

  private Process startHolder(Path port, Pty pty) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Holder.class.getName(),
                port.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    await().atMost(Duration.ofSeconds(60)).until(() -> pty.baud() == 57_600);
    assertThat(pty.receive(1)).containsExactly(1);
    return process;
  }

  @Test
  void aStopCanBeSentAndReadBackDuringShutdown() throws Exception {
    Path port = folder.resolve("port");
    try (Pty pty = new Pty(port)) {
      Process process = startHolder(port, pty);
      try {
        process.destroy();
        assertThat(pty.receive(1)).containsExactly(2);
        pty.send(new byte[] {3});
        assertThat(pty.receive(1)).containsExactly(3);
        assertThat(process.waitFor()).as("ended by SIGTERM").isEqualTo(143);
      } finally {
        process.destroyForcibly();
      }
    }
  }

  @Test
  void aKilledHolderLeavesThePortFree() throws Exception {
    Path port = folder.resolve("port");
    try (Pty pty = new Pty(port)) {
      Process process = startHolder(port, pty);
      try {
        assertThatThrownBy(() -> new SerialTransport().open(port.toString(), 57_600))
            .hasMessageContaining("java (pid " + process.pid() + ")");
      } finally {
        process.destroyForcibly().waitFor();
      }
      assertThat(pty.barred()).isFalse();
      new SerialTransport().open(port.toString(), 57_600).close();
    }
  }
}
