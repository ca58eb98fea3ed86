package dev.tendon.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.config.Settings;
import dev.tendon.settings.SettingsLoader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ListenPortsTest {
  @TempDir Path home;

  @Test
  void theDemoLeavesBusyDefaults() throws IOException {
    try (ServerSocket mqtt = listen();
        ServerSocket http = listen()) {
      ListenPorts ports = new ListenPorts(mqtt.getLocalPort(), http.getLocalPort());
      Files.writeString(
          home.resolve("tendon.yaml"),
          "{mqtt_port: %d, http_port: %d}".formatted(mqtt.getLocalPort(), http.getLocalPort()));
      Map<String, String> flags = new HashMap<>(Map.of("demo", "true"));

      ports.moveBusyDefaults(SettingsLoader.load(home, flags), flags);

      Settings moved = SettingsLoader.load(home, flags);
      assertThat(moved.mqttPort()).isGreaterThan(mqtt.getLocalPort());
      assertThat(moved.httpPort()).isGreaterThan(http.getLocalPort());
    }
  }

  @Test
  void aPortThatTheUserChoseStays() throws IOException {
    try (ServerSocket mqtt = listen();
        ServerSocket http = listen()) {
      ListenPorts ports = new ListenPorts(mqtt.getLocalPort(), http.getLocalPort());
      Map<String, String> chosen =
          Map.of("mqtt-port", "" + mqtt.getLocalPort(), "http-port", "" + http.getLocalPort());
      Map<String, String> flags = new HashMap<>(chosen);
      Settings settings = SettingsLoader.load(home, flags);

      ports.moveBusyDefaults(settings, flags);

      assertThat(flags).isEqualTo(chosen);
      assertThatThrownBy(() -> ports.requireFree(settings))
          .hasMessageContainingAll("port " + mqtt.getLocalPort(), "--mqtt-port", "--broker");
    }
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }
}
