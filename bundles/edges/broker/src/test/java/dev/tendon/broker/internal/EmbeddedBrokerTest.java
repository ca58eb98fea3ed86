package dev.tendon.broker.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EmbeddedBrokerTest {
  private static final int WITH_LOGIN = 0xC0;

  private final EmbeddedBroker broker = new EmbeddedBroker();

  @AfterEach
  void stop() throws InterruptedException {
    broker.close();
  }

  @Test
  void followsTheSettings() throws IOException {
    int port = freePort();
    broker.setSettings(settings("robot", port, null, List.of()));
    try (RawClient client = whenListening(port)) {
      assertThat(client.connect(0, "anyone")).isZero();
      client.subscribe("t");
      broker.setSettings(settings("renamed", port, null, List.of()));
      client.publish("t", "still here");
      assertThat(client.receive().text()).isEqualTo("still here");

      broker.setSettings(settings("robot", port, new Login("admin", "sésame"), List.of()));
      assertThat(client.isHungUpOn()).isTrue();
    }
    await()
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              try (RawClient anonymous = new RawClient(port, 4)) {
                assertThat(anonymous.connect(0, "anyone")).isEqualTo(5);
              }
            });
    try (RawClient wrong = new RawClient(port, 4);
        RawClient right = new RawClient(port, 5)) {
      assertThat(wrong.connect(WITH_LOGIN, "wrong", "admin", "sesame")).isEqualTo(5);
      assertThat(right.connect(WITH_LOGIN, "right", "admin", "sésame")).isZero();
      right.retain("t", "let in");
      right.subscribe("other");
    }

    broker.setSettings(settings("robot", port, null, List.of("tcp://broker.example:1883")));
    await()
        .untilAsserted(
            () ->
                assertThatThrownBy(() -> new RawClient(port, 4).close())
                    .isInstanceOf(ConnectException.class));
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(
                        thread -> thread.getName().matches("(?i).*(activemq|broker-network).*")));
  }

  @Test
  void takesABusyPortOnceItIsFree() throws IOException {
    int port;
    try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = other.getLocalPort();
      assertThatThrownBy(
              () -> RunningBroker.start(new BrokerBinding("127.0.0.1", other.getLocalPort(), null)))
          .isInstanceOf(BindException.class);
      broker.setSettings(settings("robot", port, null, List.of()));
    }
    try (RawClient client = whenListening(port)) {
      assertThat(client.connect(0, "anyone")).isZero();
    }
  }

  // The broker tries its port before it starts, so a bare TCP connection proves nothing.
  private static RawClient whenListening(int port) throws IOException {
    await()
        .atMost(Duration.ofSeconds(30))
        .ignoreExceptions()
        .untilAsserted(() -> RawClient.connected(port, 4).close());
    return new RawClient(port, 4);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0)) {
      return socket.getLocalPort();
    }
  }

  private static Settings settings(String node, int port, Login login, List<String> urls) {
    return new Settings(
        Path.of("."),
        node,
        20,
        "127.0.0.1",
        port,
        0,
        List.of(),
        login,
        new BrokerSettings(urls, null, null, null, null),
        List.of(),
        List.of(),
        false,
        0,
        false);
  }
}
