package dev.tendon.mqtt.internal;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real broker on a free loopback port. */
final class Mosquitto implements AutoCloseable {
  final int port = Tools.freePort();
  private final Path configuration;
  private Process process;

  Mosquitto(Path folder, String... lines) throws IOException {
    configuration = folder.resolve(port + ".conf");
    Files.writeString(
        configuration,
        """
        user %s
        max_queued_messages 100000
        listener %d 127.0.0.1
        allow_anonymous true
        %s
        """
            .formatted(System.getProperty("user.name"), port, String.join("\n", lines)));
    start();
  }

  void start() throws IOException {
    process =
        new ProcessBuilder(Tools.require("mosquitto"), "-c", configuration.toString())
            .redirectErrorStream(true)
            .redirectOutput(configuration.resolveSibling(port + ".log").toFile())
            .start();
    Tools.eventually(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  String url() {
    return "tcp://127.0.0.1:" + port;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
