package dev.tendon.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.config.BusSettings;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.settings.SettingsLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorTest {
  @TempDir Path home;

  @Test
  void findsTheShippedTransportsAndProtocolByName() {
    assertThat(WireProviders.transport("serial").orElseThrow().scheme()).isEqualTo("serial");
    assertThat(WireProviders.transport("tcp").orElseThrow().scheme()).isEqualTo("tcp");
    assertThat(WireProviders.protocol("2").orElseThrow().name()).isEqualTo("2");
  }

  @Test
  void leavesAPluginsProtocolToTheNode() {
    assertThat(examine(new BusSettings("main", "tcp", "127.0.0.1:1", 0, 0, 100, "acme")))
        .containsExactly(
            Finding.warning(
                "port", "Only a running node speaks protocol acme; start one with 'tendon run'"));
  }

  @Test
  void leavesAPluginsTransportToTheNode() {
    assertThat(examine(new BusSettings("main", "can", "can0", 0, 0, 100)))
        .containsExactly(
            Finding.warning(
                "port", "Only a running node reaches a can bus; start one with 'tendon run'"));
  }

  private List<Finding> examine(BusSettings bus) {
    return new Doctor(
            SettingsLoader.load(home, Map.of()),
            Catalogs.fromPaths(List.of()),
            Optional::empty,
            (fraction, message) -> {},
            false)
        .examine(bus, false);
  }
}
