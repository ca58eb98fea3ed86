package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Assumptions;

/** Programs, ports and patience. */
final class Tools {
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(10_000));

  private Tools() {}

  static String require(String name) {
    Optional<Path> found =
        Stream.of((System.getenv("PATH") + ":/usr/sbin").split(File.pathSeparator, -1))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    assertThat(found.isPresent() || System.getenv("CI") == null).as("CI needs " + name).isTrue();
    Assumptions.assumeTrue(found.isPresent(), name + " is not installed");
    return found.orElseThrow().toString();
  }

  static void run(Path folder, String commandLine) throws Exception {
    String[] words = commandLine.split(" ", -1);
    words[0] = require(words[0]);
    Process process =
        new ProcessBuilder(words).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  /** From below the range of outgoing connections, which could take a port before its server. */
  static int freePort() {
    while (true) {
      try (ServerSocket socket = new ServerSocket(20_000 + NEXT_PORT.incrementAndGet() % 10_000)) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // The next one may be free.
      }
    }
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .atMost(PATIENCE)
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .ignoreExceptions()
        .pollInterval(Duration.ofMillis(10))
        .untilAsserted(assertion);
  }
}
