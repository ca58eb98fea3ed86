package dev.tendon.transport.tcp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tendon.api.wire.Link;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.serve.PtyServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real serial server in front of a simulated servo on a pseudo-terminal. */
@Timeout(60)
class Ser2netTest {
  private static final Path SER2NET = Path.of("/usr/sbin/ser2net");
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();
  private static final byte[] PING = HEX.parseHex("FF FF FD 00 01 03 00 01 19 4E");

  @TempDir Path folder;
  private PtyServer terminal;
  private Process server;

  @BeforeEach
  void plugInAServo() throws IOException {
    assumeTrue(Files.exists(SER2NET) || System.getenv("CI") != null, "ser2net is not installed");
    Path models = Path.of(System.getProperty("tendon.root"), "bundles", "models");
    SimBus bus = SimBus.of(Catalogs.fromPaths(List.of(models)), "1=H54-200-S500-R");
    terminal = PtyServer.start(bus, folder.resolve("tty"));
  }

  @AfterEach
  void stop() throws Exception {
    if (server != null) {
      server.destroyForcibly().waitFor();
    }
    if (terminal != null) {
      terminal.close();
    }
  }

  private Link connect(String accepter) throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path settings = folder.resolve("ser2net.yaml");
    Files.writeString(
        settings,
        """
        connection: &bus
          accepter: %s,127.0.0.1,%d
          connector: serialdev,%s,57600n81,local
          options:
            chardelay: false
        """
            .formatted(accepter, port, folder.resolve("tty")));
    server =
        new ProcessBuilder(
                SER2NET.toString(),
                "-n",
                "-u",
                "-c",
                settings.toString(),
                "-P",
                folder.resolve("pid").toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    return await()
        .atMost(Duration.ofSeconds(30))
        .ignoreExceptions()
        .until(() -> new TcpTransport().open("127.0.0.1:" + port, 57_600), Objects::nonNull);
  }

  private static String ping(Link link) throws IOException {
    byte[] reply = new byte[14];
    int count = 0;
    // ser2net may discard what comes before it has opened the port.
    for (int tries = 0; count < reply.length && tries < 60; tries++) {
      if (count == 0) {
        link.write(PING, 0, PING.length);
      }
      count += link.read(reply, count, reply.length - count, System.nanoTime() + 500_000_000);
    }
    return HEX.formatHex(reply);
  }

  @Test
  void rawModeCarriesPacketsUntilTheServerDies() throws Exception {
    try (Link link = connect("tcp")) {
      assertThat(ping(link)).startsWith("FF FF FD 00 01 07 00 55 00 08 D3");
      server.destroyForcibly().waitFor();
      await()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> ping(link)).hasMessageContaining("Lost serial server"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"telnet,tcp", "telnet(rfc2217),tcp"})
  void telnetModeIsNamedWithTheSettingToChange(String accepter) throws IOException {
    try (Link link = connect(accepter)) {
      assertThatThrownBy(() -> ping(link))
          .hasMessageContainingAll("speaks telnet", "accepter: tcp");
    }
  }
}
